//! Where the output of scripts goes. Python gives its own sink, so that a notebook can draw results.

use std::io;

use crate::progress::Observer;
use crate::report::held::Held;

/// Takes everything that an interpreter shows. A failure to take a result fails the run.
pub(crate) trait Sink: Observer {
    /// One or more lines, without the last line break.
    fn text(&self, text: &str) -> io::Result<()>;

    /// A result that prints as `text`.
    fn result(&self, text: &str, _result: &Held) -> io::Result<()> {
        self.text(text)
    }

    fn warning(&self, text: &str);

    /// Why an entry at the prompt failed. Other runs return their error.
    fn error(&self, text: &str);

    /// Does the work of one run. It may give the work other threads or files than the usual ones.
    fn surround(&self, work: &mut (dyn FnMut() + Send)) {
        work();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::{Arc, Mutex};

    use super::*;
    use crate::progress::Progress;
    use crate::report::plot::Plot;
    use crate::script::Interpreter;

    #[derive(Clone, Default)]
    struct Capture(Arc<Mutex<Vec<String>>>);

    impl Capture {
        fn note(&self, event: String) {
            self.0.lock().unwrap().push(event);
        }

        fn of(code: &str) -> Vec<String> {
            let capture = Self::default();
            let mut interpreter = Interpreter::with_sink(Arc::new(capture.clone())).unwrap();
            if let Err(error) = interpreter.eval("test", code) {
                interpreter.complain(&error);
            }
            capture.0.lock().unwrap().clone()
        }
    }

    impl Progress for Capture {
        fn inc(&self, steps: u64) {
            self.note(format!("done {steps}"));
        }
    }

    impl Observer for Capture {
        fn begin(&self, job: &'static str, steps: usize) -> Box<dyn Progress> {
            self.note(format!("begin {job} of {steps}"));
            Box::new(self.clone())
        }
    }

    impl Sink for Capture {
        fn text(&self, text: &str) -> io::Result<()> {
            self.note(format!("text {text}"));
            if text == "too much" { Err(io::Error::other("full")) } else { Ok(()) }
        }

        fn result(&self, text: &str, result: &Held) -> io::Result<()> {
            match (result.get::<Plot>(), result.table().map(|table| table.rows())) {
                (Some(plot), _) => {
                    self.note(format!("plot, svg: {}", plot.to_svg().contains("<svg")))
                }
                (_, Ok(rows)) => {
                    self.note(format!("table of {rows}, whole: {}", text.lines().count() > rows))
                }
                _ => self.text(text)?,
            }
            Ok(())
        }

        fn warning(&self, text: &str) {
            self.note(format!("warning {text}"));
        }

        fn error(&self, text: &str) {
            self.note(format!("error {text}"));
        }
    }

    #[test]
    fn each_kind_of_output_reaches_the_sink_in_order() {
        let code = r#"let rate = ou(#{ kappa: 1, theta: 0, sigma: 0.01 }).simulate(#{ periods: 300 });
            print(rate); print(1 + 1); warn("careful"); print_all(rate); print(plot(rate));
            print(factor("r")); print([factor("s")]); print("too much")"#;
        let wanted = [
            "table of 300, whole: false",
            "text 2",
            "warning careful",
            "table of 300, whole: true",
            "plot, svg: true",
            "text r",
            "text [s]",
            "text too much",
            "error cannot write to standard output: full",
        ];
        assert_eq!(Capture::of(code), wanted);
    }

    #[test]
    fn progress_reaches_the_sink_from_every_thread() {
        let mut events = Capture::of(
            r#"let rate = ou(#{ kappa: 2, theta: 0.05, sigma: 0.01 }).simulate(#{ periods: 60, frequency: "monthly" });
            lr_test(ou().fix(#{ theta: 0.05 }).fit(rate), fit_ou(rate), #{ bootstrap: 19 })"#,
        );
        events.retain(|event| event.starts_with("begin bootstrap") || event.starts_with("done"));
        assert_eq!(events, [&["begin bootstrap of 19"][..], &["done 1"; 19]].concat());
    }
}
