//! A recorded command line.

/// One command of a transcript.
pub struct Case {
    pub line: String,
    pub args: Vec<String>,
    /// The file after `<`.
    pub stdin: Option<String>,
}

impl Case {
    /// Splits a line as a shell would, if it knew only spaces, single quotes and `<`.
    pub fn parse(line: &str) -> Self {
        let mut args: Vec<String> = Vec::new();
        for (k, part) in line.split('\'').enumerate() {
            let is_quoted = k % 2 == 1;
            if is_quoted {
                args.push(part.into());
            } else {
                args.extend(part.split_whitespace().map(String::from));
            }
        }
        let stdin = args.iter().position(|arg| arg == "<").map(|at| args.split_off(at).remove(1));
        Self { line: line.into(), args, stdin }
    }

    pub fn command(&self) -> &str {
        &self.args[0]
    }

    /// Whether the word is an argument, or the flag in one such as `--closed=false`.
    pub fn has(&self, word: &str) -> bool {
        self.args.iter().any(|arg| arg == word || arg.split_once('=').is_some_and(|(flag, _)| flag == word))
    }

    /// What follows each use of one of these flags.
    pub fn values<'a>(&'a self, flags: &'a [&str]) -> impl Iterator<Item = &'a str> {
        self.args.windows(2).filter(|pair| flags.contains(&pair[0].as_str())).map(|pair| pair[1].as_str())
    }
}
