//! A command line, split into its commands (V.250, 5.3 and 5.4).

#[derive(Debug, PartialEq)]
pub struct Command {
    /// In upper case, as in `E` or `+CMGS`.
    pub name: String,
    pub form: Form,
}

#[derive(Debug, PartialEq)]
pub enum Form {
    Run,
    /// `?`
    Read,
    /// `=?`
    Test,
    /// The values, without their quotes.
    Set(Vec<String>),
}

/// `line` is what follows `AT`.
pub fn commands(line: &str) -> Vec<Command> {
    let mut commands = Vec::new();
    let mut rest = line.trim_start_matches([' ', ';']);
    while let Some(first) = rest.chars().next() {
        let end = match first.to_ascii_uppercase() {
            'D' => None,
            '+' | '^' | '#' => rest.find(';'),
            _ => {
                let digits_from = rest.char_indices().nth(if first == '&' { 2 } else { 1 });
                let start = digits_from.map_or(rest.len(), |(at, _)| at);
                rest[start..].find(|c: char| !c.is_ascii_digit()).map(|at| start + at)
            }
        };
        let command;
        (command, rest) = rest.split_at(end.unwrap_or(rest.len()));
        rest = rest.trim_start_matches([' ', ';']);
        commands.push(if "+^#".contains(first) {
            extended(command)
        } else {
            basic(command, first)
        });
    }
    commands
}

fn basic(command: &str, letter: char) -> Command {
    let value = command[letter.len_utf8()..].to_owned();
    Command { name: letter.to_ascii_uppercase().into(), form: Form::Set(vec![value]) }
}

fn extended(command: &str) -> Command {
    let (name, tail) = command.split_at(command.find(['=', '?']).unwrap_or(command.len()));
    let form = match tail {
        "" => Form::Run,
        "?" => Form::Read,
        "=?" => Form::Test,
        _ => {
            Form::Set(tail[1..].split(',').map(|v| v.trim().trim_matches('"').to_owned()).collect())
        }
    };
    Command { name: name.trim().to_ascii_uppercase(), form }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_line_holds_many_commands() {
        let names: Vec<_> =
            commands("e0v1&F+cmee=1;+CREG?;D+123;").into_iter().map(|c| c.name).collect();
        assert_eq!(names, ["E", "V", "&", "+CMEE", "+CREG", "D"]);
    }
}
