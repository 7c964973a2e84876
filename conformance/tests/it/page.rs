//! The HTML page.

use crate::fetch::commit;
use crate::suite::{FAILS, PASSES, Suite};

fn page(suite: &Suite, arguments: &[&str]) -> String {
    let output = suite.run(&[arguments, &["--html", "out.html"]].concat());
    assert_ne!(output.status, 2, "{}", output.text);
    suite.read("out.html")
}

fn section<'a>(page: &'a str, id: &str) -> &'a str {
    page.split(&format!("<section id=\"{id}\"")).nth(1).unwrap().split("</section>").next().unwrap()
}

#[test]
fn it_names_the_engine_and_the_date() {
    let today = || jiff::Timestamp::now().strftime("<dd>%Y-%m-%d ").to_string();
    let before = today();
    let page = page(Suite::new().test("a", "", PASSES), &[]);
    assert!(page.contains(concat!("Espalier ", env!("CARGO_PKG_VERSION"))));
    assert!(page.contains(&before) || page.contains(&today()));
}

#[test]
fn it_claims_only_the_commit_that_can_be_known() {
    let suite = Suite::new();
    suite.test("a", "", PASSES);
    assert!(page(&suite, &[]).contains("commit unknown: not a git checkout"));
    let hash = commit(&suite);
    assert!(page(&suite, &[]).contains(&format!("commit {hash}</dd>")));
    suite.test("b", "", PASSES);
    assert!(page(&suite, &[]).contains(&format!("commit {hash}, with local changes")));
}

#[test]
fn failures_are_grouped_by_message_and_the_known_stand_apart() {
    let suite = Suite::new();
    suite.test("a", "", "throw Error('got «1»');").test("b", "", "throw Error('got «2»');").test("c", "", FAILS);
    suite.test("d", "", PASSES);
    suite.write("conformance/expectations.txt", "version 1\nlanguage/c.js: the <cause>\nlanguage/d.js: mended");
    let page = page(&suite, &[]);
    let (new, known) = (section(&page, "new"), section(&page, "known"));
    assert!(new.contains("<b>2</b><code>Error: got «…»</code>") && !new.contains("c.js"));
    assert!(known.contains("language/c.js") && known.contains("the &lt;cause&gt;") && !known.contains("a.js"));
    assert!(section(&page, "unexpected").contains("language/d.js"));
}

#[test]
fn editions_are_spelt_one_way_and_stand_from_old_to_new() {
    let suite = Suite::new();
    let page = page(suite.test("a", "es5id: 1", PASSES).test("b", "features: [class]", PASSES), &[]);
    assert!(page.find(">ES5<").unwrap() < page.find(">ES2015<").unwrap() && !page.contains("ES 5"));
}

#[test]
fn a_failure_is_listed_once_however_many_features_it_has() {
    let suite = Suite::new();
    let page = page(suite.test("a", "features: [class, class-fields-public]", FAILS), &[]);
    assert_eq!(page.matches("language/a.js").count(), 1);
    assert_eq!(section(&page, "feature").matches("href=\"#new-0\"").count(), 2);
}

#[test]
fn other_engines_get_a_column_that_marks_missing_files() {
    let suite = Suite::new();
    suite.test("a", "", FAILS).test("b", "", PASSES).report_of("<other>", "other", &[("a", "passed")]);
    let page = page(&suite, &["--beside", "other.json"]);
    assert!(section(&page, "folder").contains("50.00%</span><span>*100.00%</span>"));
    assert!(section(&page, "new").contains("&lt;other&gt; 9: passed") && !page.contains("<other>"));
    suite.run(&["language/b.js", "--html", "out.html", "--beside", "other.json"]).expect(2, &["other.json has none"]);
    suite.run(&["--beside", "other.json"]).expect(2, &["--html"]);
}
