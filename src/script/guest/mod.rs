//! The interpreter as another language uses it: code in, values out, and none of Rhai's types.

mod datum;
mod members;
mod object;

use std::path::Path;

use rhai::Dynamic;

pub(crate) use self::datum::{Answer, Datum};
pub(crate) use self::members::Member;
pub(crate) use self::object::Object;
use super::convert::Outcome;
use super::interpreter::{Code, Interpreter};
use super::{diagnostics, modules, syntax, worker};
use crate::error::Result;
use crate::progress;

/// Variables by name.
pub(crate) type Bindings = Vec<(String, Datum)>;

pub(crate) fn read_script(path: &Path) -> Result<String> {
    modules::read_script(path)
}

impl Interpreter {
    /// Runs the user's code on these variables, keeps what it defines, and gives its last value.
    pub(crate) fn run_with(
        &mut self,
        (name, text, path): (&str, &str, Option<&Path>),
        variables: Bindings,
    ) -> Result<Datum> {
        self.bind(variables);
        self.run(Code { name, text, path }, &|_, _, value| Ok(Datum::of(&value, 0)?))
    }

    /// Evaluates a call such as `fit(a, b)`, which no user wrote and no error shows. It sees what
    /// scripts have defined, and defines nothing.
    pub(crate) fn call_with(&mut self, code: &str, arguments: Bindings) -> Result<Datum> {
        let host = self.host.clone();
        host.begin();
        worker::run(&host, self.memory_limit, || {
            let own_variables = self.variables.scope.len();
            self.bind(arguments);
            let outcome = progress::observed(host.sink.clone(), || self.evaluate_call(code));
            self.variables.scope.rewind(own_variables);
            let value = outcome.map_err(|mut failure| {
                failure.clear_position();
                let inspector = self.inspector();
                let sources = &self.loader.state().sources;
                diagnostics::report(&failure, sources, &inspector, host.stop_reason())
            })?;
            Datum::of(&value, 0)
        })?
    }

    /// The variable of that name, unless it is an array, a map or another of Rhai's own values.
    pub(crate) fn result_named(&self, name: &str) -> Option<Object> {
        Object::of_result(self.variables.scope.get(name)?)
    }

    fn bind(&mut self, variables: Bindings) {
        for (name, value) in variables {
            self.variables.scope.push_dynamic(name, value.into_script(&self.host));
        }
    }

    fn evaluate_call(&mut self, code: &str) -> Outcome<Dynamic> {
        // A function finds `global::NAME` only if the same run has declared it.
        let constants = self.variables.scope.iter_raw().filter(|&(_, is_constant, _)| is_constant);
        let declared: String =
            constants.map(|(name, ..)| format!("const {name} = {name};")).collect();
        let mut program = self.variables.functions.clone();
        program.combine(syntax::compile(&self.engine, &(declared + code))?.0);
        self.engine.eval_ast_with_scope(&mut self.variables.scope, &program)
    }
}
