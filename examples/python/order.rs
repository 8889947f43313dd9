//! The order in which parameters and arguments may come.

use super::grammar::python::{Argument, Parameter};

/// Plain parameters with `/` among them, then `*` and those that are only keywords, then `**`.
pub fn check_parameters(parameters: &[Parameter]) -> Result<(), &'static str> {
    let mut has_default = false;
    let mut has_slash = false;
    let mut has_star = false;

    for (index, parameter) in parameters.iter().enumerate() {
        let next = parameters.get(index + 1);
        match parameter {
            Parameter::Plain { default: None, .. } if has_default && !has_star => {
                return Err("a parameter without a default follows one with a default");
            }
            Parameter::Plain { default, .. } => has_default |= default.is_some(),
            Parameter::Slash { .. } if index == 0 || has_slash || has_star => {
                return Err("`/` comes once, after a parameter and before `*`");
            }
            Parameter::Slash { .. } => has_slash = true,
            Parameter::Star { .. } if !matches!(next, Some(Parameter::Plain { .. })) => {
                return Err("a named parameter must follow a bare `*`");
            }
            Parameter::Star { .. } | Parameter::Variadic { .. } if has_star => {
                return Err("`*` may come only once");
            }
            Parameter::Star { .. } | Parameter::Variadic { .. } => has_star = true,
            Parameter::Keywords { .. } if next.is_some() => {
                return Err("no parameter can follow `**`");
            }
            Parameter::Keywords { .. } => {}
        }
    }
    Ok(())
}

/// No positional argument comes after a keyword, and no `*` after `**`.
pub fn check_arguments(arguments: &[Argument]) -> Result<(), &'static str> {
    let mut has_keyword = false;
    let mut has_double_star = false;

    for argument in arguments {
        match argument {
            Argument::Positional { .. } if has_keyword || has_double_star => {
                return Err("a positional argument follows a keyword argument");
            }
            Argument::Unpacked { .. } if has_double_star => return Err("`*` follows `**`"),
            Argument::Positional { .. } | Argument::Unpacked { .. } => {}
            Argument::Keyword { .. } => has_keyword = true,
            Argument::Keywords { .. } => has_double_star = true,
        }
    }
    Ok(())
}
