//! `RegExp`, above all where its fast paths could go wrong.

use crate::script::{check, check_json, is_interruptible};

#[test]
fn exec_gives_groups_and_indices() {
    check_json(r"/(?<y>\d+)-(x)?/d.exec('a12-').indices", "[[1,4],[1,3],null]");
    check_json(r"/(?<y>\d+)-(?<z>x)?/.exec('a12-').groups", r#"{"y":"12"}"#);
    check_json("Object.keys(/a/d.exec('a'))", r#"["0","index","input","groups","indices"]"#);
    check_json("/(?:(a)|b)*/.exec('ab')", r#"["ab",null]"#);
}

#[test]
fn last_index_moves_only_with_the_global_or_sticky_flag() {
    check_json(
        "[/a/, /a/g, /a/y].map(r => (r.lastIndex = 1, [r.test('aba'), r.lastIndex]))",
        "[[true,1],[true,3],[false,0]]",
    );
    check_json("[/a/y, /a/gy].map(r => ['aaba'.replace(r, '-'), r.lastIndex])", r#"[["-aba",1],["--ba",0]]"#);
    check_json("(r => (r.lastIndex = 2, ['aba'.search(r), r.lastIndex]))(/a/g)", "[0,2]");
    check_json("Object.freeze(/a/).test('a')", "true");
    check_json(
        "(() => { try { 'a'.replace(Object.freeze(/a/g), '') } catch (error) { return error.name } })()",
        r#""TypeError""#,
    );
}

#[test]
fn each_evaluation_of_a_literal_is_a_new_object() {
    check_json("(f => (f().compile('b'), [f() === f(), f().source]))(() => /a/g)", r#"[false,"a"]"#);
}

#[test]
fn empty_matches_advance_by_code_points_only_in_unicode_mode() {
    check_json(
        "['😀'.match(/(?:)/g).length, '😀'.match(/(?:)/gu).length, [...'😀'.matchAll(/(?:)/gu)].map(m => m.index)]",
        "[3,2,[0,2]]",
    );
    check_json("['a😀'.split(/(?:)/).length, 'a😀'.split(/(?:)/u)]", r#"[3,["a","😀"]]"#);
}

#[test]
fn templates_expand_every_kind_of_dollar() {
    check_json(
        r#"'abc'.replace(/(b)/, "[$$|$&|$`|$'|$1|$01|$10|$2|$0|$00|$<x>|$]")"#,
        r#""a[$|b|a|c|b|b|b0|$2|$0|$00|$<x>|$]c""#,
    );
    check_json("'abc'.replace(/(?<x>b)/, '[$<x>|$<y>|$<x]')", r#""a[b||$<x]c""#);
    check_json("'abc'.replaceAll('b', '$1$&$<x>')", r#""a$1b$<x>c""#);
}

#[test]
fn a_replacer_may_use_the_same_regexp() {
    check_json(r"(r => 'a1b2'.replace(r, m => m + '34'.replace(r, '.') + r.lastIndex))(/\d/g)", r#""a1..0b2..0""#);
    check_json(
        "'ab'.replace(/(?<x>b)(c)?/, (...all) => JSON.stringify(all))",
        r#""a[\"b\",\"b\",null,1,\"ab\",{\"x\":\"b\"}]""#,
    );
}

#[test]
fn text_around_a_match_is_kept_however_long() {
    check_json(
        "['x', 'я'].map(c => (c.repeat(300) + 'a-a' + c.repeat(300)).replace(/a/g, 'b') === c.repeat(300) + 'b-b' + c.repeat(300))",
        "[true,true]",
    );
}

#[test]
fn split_includes_groups_and_stops_at_the_limit() {
    check_json(
        r"['a1b2c'.split(/(\d)(x)?/), 'a1b2c'.split(/(\d)/y, 2), ''.split(/x/), ''.split(/(?:)/), 'ab'.split(/$/)]",
        r#"[["a","1",null,"b","2",null,"c"],["a","1"],[""],[],["ab"]]"#,
    );
}

#[test]
fn fast_paths_notice_what_a_script_has_changed() {
    check_json(
        "(r => ['aa'.replace(r, 'b'), (RegExp.prototype.exec = () => null, 'aa'.replace(r, 'b')), r.test('a'), 'aa'.split(r)])(/a/g)",
        r#"["bb","aa",false,["aa"]]"#,
    );
    check_json(
        "(r => ['aa'.match(r).length, (Object.defineProperty(RegExp.prototype, 'global', { get: () => false }), 'aa'.match(r).length)])(/a/g)",
        "[2,1]",
    );
    check_json(
        "(r => ['a-b'.split(r), (Object.defineProperty(RegExp, Symbol.species, { value: function () { return /b/y } }), 'a-b'.split(r))])(/-/)",
        r#"[["a","b"],["a-",""]]"#,
    );
    check_json(
        "'aXa'.replace(new (class extends RegExp { exec(s) { return super.exec(s.toLowerCase()) } })('x', 'g'), '[$&]')",
        r#""a[x]a""#,
    );
}

#[test]
fn statics_tell_of_the_latest_successful_match() {
    check_json(
        "(/(b)(c)/.test('abcd'), /x/.test('y'), [RegExp.$1, RegExp.$3, RegExp.lastMatch, RegExp.lastParen, RegExp.leftContext, RegExp.rightContext, RegExp.input])",
        r#"["b","","bc","c","a","d","abcd"]"#,
    );
    check_json(r"('a1b2'.replace(/(\d)/g, ''), RegExp.$1)", r#""2""#);
}

#[test]
fn source_can_be_read_back_as_a_literal() {
    check_json(
        r"['', '/', '[/]', '\\/', '\n', '\\\n', '\\\\/'].map(s => new RegExp(s).source)",
        r#"["(?:)","\\/","[/]","\\/","\\n","\\n","\\\\\\/"]"#,
    );
}

#[test]
fn bad_patterns_and_flags_are_named() {
    check_json(
        "new RegExp('[b-a]', 'g')",
        "SyntaxError: Invalid regular expression: /[b-a]/g: Range out of order in character class",
    );
    check_json("new RegExp('a', 'gg')", "SyntaxError: Invalid flags supplied to RegExp constructor 'gg'");
    check_json(
        "'a'.replaceAll(/a/, '')",
        "TypeError: String.prototype.replaceAll called with a non-global RegExp argument",
    );
}

#[test]
fn escape_gives_a_pattern_that_matches_just_the_text() {
    check(r"RegExp.escape('a.b-c d\n\ud800😀')", r"\x61\.b\x2dc\x20d\n\ud800😀");
}

#[test]
fn a_shared_name_gives_the_group_that_took_part() {
    check("'ab'.replace(/(?<x>a)|(?<x>b)/g, '[$<x>]') + /(?<x>a)|(?<x>b)/.exec('b').groups.x", "[a][b]b");
}

#[test]
fn backtracking_can_be_interrupted() {
    assert!(is_interruptible("/^(a+)+b/.test('a'.repeat(100))"));
}

#[test]
fn a_full_backtrack_stack_is_a_catchable_error() {
    check("try { /(?:(a)|a)*$/.test('a'.repeat(4e6)) } catch (error) { error.name + /a/.test('a') }", "RangeErrortrue");
}
