//! Corners of evaluation that test262 does not reach. The expected values are Node's.

use crate::script::check;

#[test]
fn super_in_a_field_means_the_fields_own_class() {
    for capture in ["", "() => super.toString;"] {
        let script = format!(
            "({{ __proto__: {{ x: 'outer' }}, m() {{ super.x; {capture}
                 class Inner {{ a = super.x; }} Object.setPrototypeOf(Inner.prototype, {{ x: 'inner' }});
                 return new Inner().a; }} }}).m()"
        );
        check(&script, "inner");
    }
}
