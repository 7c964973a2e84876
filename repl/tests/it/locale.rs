//! The default locale, which comes from the environment.

use crate::sandbox::{Run, espalier};

fn run_with(variables: &[(&str, &str)], code: &str) -> Run {
    espalier().envs(variables.iter().copied()).args(["-p", code]).output().unwrap().into()
}

#[test]
fn the_first_variable_that_is_set_gives_the_locale() {
    let code = "[navigator.language, new Intl.DisplayNames([], { type: 'region' }).of('DE')].join()";
    let all = [("LC_ALL", "fr_CA"), ("LC_MESSAGES", "es_MX"), ("LANG", "de_AT"), ("LC_TIME", "it"), ("LANGUAGE", "it")];
    run_with(&all, code).prints(&["fr-CA,Allemagne"]);
    run_with(&all[1..], code).prints(&["es-MX,Alemania"]);
    run_with(&all[2..], code).prints(&["de-AT,Deutschland"]);
    run_with(&all[3..], code).prints(&["en-US,Germany"]);
    run_with(&[("LC_ALL", "C"), ("LANG", "de_AT")], code).prints(&["en-US,Germany"]);
}

#[test]
fn changing_the_variable_while_running_has_no_effect() {
    run_with(&[("LANG", "pt_BR.UTF-8")], "process.env.LANG = 'de_DE'; navigator.languages").prints(&["[ 'pt-BR' ]"]);
}

#[test]
fn a_worker_has_the_locale_of_its_parent() {
    let code =
        "void new (require('worker_threads').Worker)('console.log(navigator.language)', { eval: true, env: {} })";
    run_with(&[("LANG", "de_DE@euro")], code).prints(&["undefined", "de-DE-x-lvariant-euro"]);
}

#[test]
fn process_tells_that_there_is_intl() {
    run_with(&[], "[process.config.variables.v8_enable_i18n_support, typeof process.versions.icu]")
        .prints(&["[ 1, 'string' ]"]);
}
