//! The report of a hazard of class fields.

use espalier_engine::{Context, Warning};

use super::excerpt::{Page, is_built_in};
use crate::node::source_maps;

/// The heading, both places in the order in which they ran, the fix, and the calls that led there.
pub(crate) fn report_warning(cx: &mut Context, warning: &Warning, colors: bool) -> String {
    let mut page = Page::for_warning(colors).with_maps(source_maps::of(cx));
    page.heading("", &format!("warning[{}]", warning.hazard.code()), &warning.message);
    let labels = || warning.cause.iter().chain([&warning.field]);
    labels().for_each(|label| page.align_for(&label.site));
    for label in labels() {
        if is_built_in(label.site.source().name()) {
            page.note(label.site.source().name(), &label.text);
        } else {
            page.labelled(&label.site, &label.text);
        }
    }
    page.note("help", &warning.help);
    page.stack(&warning.calls);
    page.text
}
