//! `epicycle-generated`.

use epicycle_generated::{CONTROL, closed_form, dyson, magnus};
use epicycle_kernel::{Expansion, Input, Kernel};

use crate::pins::items;

#[expect(dead_code)]
fn declarations() {
    items! {
        &CONTROL => &'static Kernel;
        magnus => fn(usize, usize) -> Option<&'static Expansion>;
        dyson => fn(usize, usize) -> Option<&'static Expansion>;
        closed_form => fn(usize) -> Option<&'static Kernel>;
    }
}

#[test]
fn the_released_orders_stay_compiled() {
    for (series, order) in [(magnus(4, 4), 4), (magnus(8, 8), 8), (dyson(4, 4), 4)] {
        let series = series.unwrap();
        assert_eq!((series.dimension(), series.terms(), series.order()), (2, order, order));
        assert!(series.kernel().is_compiled());
    }
    assert_eq!(magnus(4, 4).unwrap().kernel().outputs(), ["1+", "1-", "2z", "3+", "3-", "4z"]);
    for order in [9, 13] {
        let kernel = closed_form(order).unwrap();
        for n in 1..=order {
            let names = [format!("p{n}"), format!("q{n}"), format!("density{}", n + 1)];
            assert!(names.iter().all(|name| kernel.output(name).is_some()), "{names:?}");
        }
    }
    assert!(magnus(0, 0).is_none());
}

#[test]
fn the_control_keeps_its_inputs_and_outputs() {
    let f = CONTROL.evaluate_with(|input| match input {
        Input::Phase => 2.0.into(),
        Input::InversePhase => 0.5.into(),
        Input::Symbol(name) if name == "1/lambda" => 3.0.into(),
        Input::Symbol(name) if name == "detuning" => 5.0.into(),
        Input::Symbol(name) if name == "g" => 7.0.into(),
        _ => panic!("{input:?} is new"),
    });
    assert_eq!(CONTROL.outputs(), ["delta_z", "delta_+", "delta_-", "g_z", "g_+", "g_-"]);
    assert_eq!(f, [-15.0, -42.0, -10.5, 21.0, -30.0, -7.5].map(Into::into));
}
