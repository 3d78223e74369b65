mod circle;

use std::f64::consts::PI;

use circle::Truth;

use crate::{Circle, Method, Orientation, Path, Solver};

#[test]
fn probe() {
    for (duration, radius, alpha, time) in [
        (10.0, 0.5, 0.0, 1.0),
        (50.0, 0.5, 0.0, 1.0),
        (50.0, 0.5, 1.0, 0.5),
        (200.0, 0.5, 0.0, 1.0),
        (500.0, 0.5, 0.0, 1.0),
        (200.0, 0.5, 2.0, 1.0),
        (400.0, 0.5, 1.6, 1.0),
        (200.0, 0.5, 3.0, 1.0),
        (400.0, 0.5, PI, 1.0),
        (400.0, 2.0, 1.0, 1.0),
        (400.0, 0.01, 1.0, 1.0),
        (400.0, 0.99, 2.0, 1.0),
        (3000.0, 0.5, 0.0, 1.0),
        (0.001, 0.5, 0.0, 1.0),
    ] {
        let circle = Circle::new(duration).with_radius(radius).with_alpha(alpha);
        let path = Path::new(&circle, Orientation::Forward).unwrap();
        let truth = Truth::new(circle, Orientation::Forward, time);
        println!("{circle:?} panels {}", path.mesh().edges().len() - 1);
        for method in [Method::Exact, Method::Series, Method::Auto] {
            let clock = std::time::Instant::now();
            let flow = Solver::new(method).flow(&path, time).unwrap();
            println!(
                "  {method} {} {:?} {} err {:.1e} est {:.1e} {:?} {}",
                flow.method,
                flow.order,
                flow.bits,
                truth.error_of(&flow),
                flow.error_estimate,
                clock.elapsed(),
                flow.log_scale
            );
        }
    }
}
