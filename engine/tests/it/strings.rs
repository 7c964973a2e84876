//! `String` and the URI functions.

use crate::script::check_json;

#[test]
fn positions_are_clamped_or_counted_from_the_end() {
    check_json(
        "['abc'.at(-1), 'abc'.charAt(-1), 'abc'.charAt(1.9), 'abc'.slice(-2, Infinity), 'abc'.substring(2, -1), 'abc'.substr(-2, 1), 'a😀'.codePointAt(1)]",
        r#"["c","","b","bc","ab","b",128512]"#,
    );
}

#[test]
fn searches_agree_for_narrow_and_wide_text() {
    check_json(
        "['', 'я'].map(w => ['a', 'ab', 'ab'.repeat(10) + 'c', 'я', ''].map(n => (t => [t.indexOf(n, 1), t.lastIndexOf(n), t.lastIndexOf(n, 9)])('ab'.repeat(30) + 'c' + w)))",
        "[[[2,58,8],[2,58,8],[40,40,-1],[-1,-1,-1],[1,61,9]],[[2,58,8],[2,58,8],[40,40,-1],[61,61,-1],[1,62,9]]]",
    );
    check_json("'x'.repeat(40).indexOf(('я' + 'x'.repeat(30)).slice(1), 3)", "3");
}

#[test]
fn split_handles_empty_and_missing_separators() {
    check_json(
        "['a,b,'.split(','), 'a,b'.split(',', 1), 'abc'.split('', 2), ''.split(''), ''.split(','), 'undefined'.split()]",
        r#"[["a","b",""],["a"],["a","b"],[],[""],["undefined"]]"#,
    );
    check_json("'ab'.replaceAll('', '-')", r#""-a-b-""#);
}

#[test]
fn repeat_and_pad_refuse_impossible_lengths() {
    check_json("'ab'.repeat(2 ** 30)", "RangeError: Invalid string length");
    check_json("'a'.padEnd(2 ** 40)", "RangeError: Invalid string length");
    check_json("'a'.repeat(-1)", "RangeError: Invalid count value: -1");
    check_json(
        "[''.repeat(2 ** 40), 'a'.padStart(6, 'xy'), 'abc'.repeat(5001).lastIndexOf('cab')]",
        r#"["","xyxyxa",14999]"#,
    );
}

#[test]
#[cfg(feature = "intl")]
fn case_mapping_follows_context_and_language() {
    check_json(
        r"['ΑΣ ΑΣΑ İ'.toLowerCase(), 'ßÿµ'.toUpperCase(), 'a\ud800b'.toUpperCase(), 'i'.toLocaleUpperCase('tr'), 'I'.toLocaleLowerCase()]",
        r#"["ας ασα i̇","SSŸΜ","A\ud800B","İ","i"]"#,
    );
}

#[test]
fn normalisation_keeps_lone_surrogates() {
    check_json(
        r"['NFC', 'NFD', 'NFKC', 'NFKD'].map(f => escape('é\ud800e\u0301ﬁ'.normalize(f)))",
        r#"["%E9%uD800%E9%uFB01","e%u0301%uD800e%u0301%uFB01","%E9%uD800%E9fi","e%u0301%uD800e%u0301fi"]"#,
    );
    check_json(r"['a\ud800'.isWellFormed(), escape('😀\ud800'.toWellFormed())]", r#"[false,"%uD83D%uDE00%uFFFD"]"#);
}

#[test]
#[cfg(feature = "intl")]
fn locale_compare_orders_as_a_dictionary_does() {
    check_json(
        "['b', 'Z', 'é', 'A', 'a', '_', '10', '9', 'e'].sort((a, b) => a.localeCompare(b))",
        r#"["_","10","9","a","A","b","e","é","Z"]"#,
    );
    check_json(
        "['a10'.localeCompare('a9', undefined, { numeric: true }), 'ä'.localeCompare('z', 'sv'), 'ä'.localeCompare('z', 'de-DE')]",
        "[1,1,-1]",
    );
    check_json(
        "['base', 'accent', 'case', 'variant'].map(sensitivity => ['á', 'A'].map(s => 'a'.localeCompare(s, 'en', { sensitivity })))",
        "[[0,0],[-1,0],[0,-1],[-1,-1]]",
    );
    check_json("'a'.localeCompare('b', 'en_US')", "RangeError: Invalid language tag: en_US");
}

#[test]
fn uri_functions_round_trip_and_refuse_bad_text() {
    check_json(
        "[encodeURI('a b/é😀#'), encodeURIComponent('a/b?'), decodeURI('%2f%C3%A9'), decodeURIComponent('%2f%F0%9F%98%80')]",
        r#"["a%20b/%C3%A9%F0%9F%98%80#","a%2Fb%3F","%2fé","/😀"]"#,
    );
    check_json("[escape('é я+'), unescape('%E9%u044F%u12%')]", r#"["%E9%20%u044F+","éя%u12%"]"#);
    check_json("decodeURIComponent('%C0%80')", "URIError: URI malformed");
    check_json(r"encodeURI('\ud800')", "URIError: URI malformed");
}

#[cfg(feature = "intl")]
#[test]
fn segments_and_lists_count_towards_the_heap_limit() {
    use espalier_engine::{Context, Termination};

    for script in [
        "const text = 'a'.repeat(3e6); new Intl.Segmenter().segment(text).containing(text.length - 1)",
        "new Intl.ListFormat().format(Array(1000).fill('a'.repeat(1e5)))",
        "const step = { value: 'a' }; new Intl.ListFormat().format({ [Symbol.iterator]: () => ({ next: () => step }) })",
    ] {
        let error = Context::builder().max_heap(8 << 20).build().eval(script).unwrap_err();
        assert_eq!(error.termination(), Some(Termination::HeapLimit), "{script}");
    }
}

#[cfg(all(feature = "intl", feature = "temporal"))]
#[test]
fn durations_of_temporal_are_formatted_by_their_slots() {
    check_json(
        "(() => {
            const duration = Temporal.Duration.from('-PT1H2M');
            Object.defineProperty(duration, 'hours', { value: 9 });
            const format = new Intl.DurationFormat('en', { style: 'long' });
            return [format.format(duration), format.format('P1DT0.5S'), duration.toLocaleString('de', { style: 'digital' })];
        })()",
        r#"["-1 hour, 2 minutes","1 day, 500 milliseconds","-1:02:00"]"#,
    );
}

#[test]
fn a_text_keeps_each_character_wherever_it_stands() {
    for special in ["é", "€", "😀", "éÿ€😀"] {
        for (before, after) in (0..200).flat_map(|before| [0, 1, 63, 130].map(|after| (before, after))) {
            let text = format!("{}{special}{}{special}", "a".repeat(before), "b".repeat(after));
            let string = espalier_engine::JsString::from(text.as_str());
            assert!(string.units().iter().eq(text.encode_utf16()), "{text}");
            assert_eq!(matches!(string.units(), espalier_engine::Units::Latin1(_)), special == "é");
        }
    }
}
