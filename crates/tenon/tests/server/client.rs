//! A small editor: it starts the server in a project of its own, and speaks the protocol.

use std::collections::{HashMap, VecDeque};
use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;

/// Only so that a hang fails the test: no test depends on speed.
const PATIENCE: Duration = Duration::from_secs(120);

pub struct Client {
    server: Child,
    input: Option<ChildStdin>,
    output: Receiver<Value>,
    /// Messages that came while another was awaited.
    backlog: VecDeque<Value>,
    last_id: i64,
    versions: HashMap<String, i64>,
    /// The answers to `workspace/configuration`, by the scope's URI.
    pub settings: HashMap<String, Value>,
    folder: TempDir,
}

impl Client {
    /// A server that has not been sent anything, in a folder with these files.
    pub fn spawn(files: &[(&str, &str)]) -> Client {
        Client::spawn_with(files, &[])
    }

    pub fn spawn_with(files: &[(&str, &str)], variables: &[(&str, &str)]) -> Client {
        let folder = tempfile::Builder::new().prefix("tenon é ").tempdir().unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_tenon"));
        command
            .args(["server", "--stdio"])
            .current_dir(folder.path())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        command.envs(variables.iter().copied());
        // No Python environment of this machine may take part.
        let mut server = command
            .env_remove("VIRTUAL_ENV")
            .env_remove("CONDA_PREFIX")
            .env("PATH", "")
            .spawn()
            .unwrap();
        let mut stdout = BufReader::new(server.stdout.take().unwrap());
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut stdout)).try_for_each(|it| sender.send(it))
        });
        let input = server.stdin.take();
        let (backlog, versions, settings) = Default::default();
        let client =
            Client { server, input, output, backlog, last_id: 0, versions, settings, folder };
        files.iter().for_each(|(name, text)| client.write(name, text));
        client
    }

    /// An initialized server, for an editor with no optional capability.
    pub fn start(files: &[(&str, &str)]) -> Client {
        Client::capable(files, json!({}))
    }

    pub fn capable(files: &[(&str, &str)], capabilities: Value) -> Client {
        let mut client = Client::spawn(files);
        client.initialize(json!({ "capabilities": capabilities, "rootUri": client.uri("") }));
        client
    }

    pub fn initialize(&mut self, params: Value) -> Value {
        let result = self.request("initialize", params);
        self.notify("initialized", json!({}));
        result
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().canonicalize().unwrap().join(name)
    }

    /// A name with a scheme is a URI already.
    pub fn uri(&self, name: &str) -> String {
        if name.contains(':') {
            name.to_owned()
        } else {
            url::Url::from_file_path(self.path(name)).unwrap().into()
        }
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        // The server never sees half of the text, however long this thread is held up.
        let draft = self.path(&format!("{name}.draft"));
        fs::write(&draft, text).unwrap();
        fs::rename(draft, self.path(name)).unwrap();
    }

    pub fn pid(&self) -> u32 {
        self.server.id()
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.input.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send_body(&mut self, body: &[u8]) {
        self.send_bytes(
            &[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat(),
        );
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send_body(
            json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string().as_bytes(),
        );
    }

    /// Sends a request, and returns its id.
    pub fn ask(&mut self, method: &str, params: Value) -> i64 {
        self.last_id += 1;
        let request =
            json!({ "jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params });
        self.send_body(request.to_string().as_bytes());
        self.last_id
    }

    pub fn response(&mut self, id: impl Into<Value>) -> Value {
        let id = id.into();
        self.wait(|message| message.get("id") == Some(&id) && message.get("method").is_none())
    }

    pub fn request(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        let response = self.response(id);
        response.get("result").unwrap_or_else(|| panic!("{method} failed: {response}")).clone()
    }

    pub fn error_code(&mut self, method: &str, params: Value) -> Value {
        let id = self.ask(method, params);
        self.response(id)["error"]["code"].clone()
    }

    /// The first message not yet taken that is `wanted`. The server's requests are answered on the
    /// way.
    pub fn wait(&mut self, wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(index) = self.backlog.iter().position(&wanted) {
            return self.backlog.remove(index).unwrap();
        }
        loop {
            let message = self
                .output
                .recv_timeout(PATIENCE)
                .unwrap_or_else(|cause| panic!("{cause}: {:#?}", self.backlog));
            if message.get("id").and(message.get("method")).is_some() {
                self.answer(&message);
            }
            if wanted(&message) {
                return message;
            }
            self.backlog.push_back(message);
        }
    }

    fn answer(&mut self, request: &Value) {
        let of_scope = |item: &Value| self.settings.get(item["scopeUri"].as_str()?).cloned();
        let result = request["params"]["items"]
            .as_array()
            .map(|items| items.iter().map(of_scope).collect::<Vec<_>>());
        self.send_body(
            json!({ "jsonrpc": "2.0", "id": request["id"], "result": result })
                .to_string()
                .as_bytes(),
        );
    }

    /// The parameters of the server's next request or notification with this method.
    pub fn next(&mut self, method: &str) -> Value {
        self.wait(|message| message["method"] == method)["params"].clone()
    }

    /// Takes the messages with this method that have come so far.
    pub fn received(&mut self, method: &str) -> Vec<Value> {
        let (taken, kept) = self.backlog.drain(..).partition(|message| message["method"] == method);
        self.backlog = kept;
        taken.into_iter().map(|message: Value| message["params"].clone()).collect()
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.versions.insert(name.to_owned(), 1);
        let item =
            json!({ "uri": self.uri(name), "languageId": "python", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": item }));
    }

    pub fn change(&mut self, name: &str, changes: Value) {
        *self.versions.get_mut(name).unwrap() += 1;
        let document = json!({ "uri": self.uri(name), "version": self.versions[name] });
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": changes }),
        );
    }

    pub fn replace(&mut self, name: &str, text: &str) {
        self.change(name, json!([{ "text": text }]));
    }

    pub fn close(&mut self, name: &str) {
        self.notify("textDocument/didClose", self.about(name, json!({})));
    }

    /// `params` with the document's identifier.
    pub fn about(&self, name: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({ "uri": self.uri(name) });
        params
    }

    /// The next diagnostics that the server pushes for the document's current version. Older ones
    /// are dropped.
    pub fn pushed(&mut self, name: &str) -> Vec<Value> {
        let uri = self.uri(name);
        loop {
            let is_ours = |it: &Value| {
                it["method"] == "textDocument/publishDiagnostics" && it["params"]["uri"] == uri
            };
            let params = self.wait(is_ours)["params"].take();
            if params["version"] == self.versions[name] {
                return params["diagnostics"].as_array().unwrap().clone();
            }
        }
    }

    pub fn pulled(&mut self, name: &str) -> Vec<Value> {
        self.request("textDocument/diagnostic", self.about(name, json!({})))["items"]
            .as_array()
            .unwrap()
            .clone()
    }

    pub fn hover(&mut self, name: &str, position: Value) -> Value {
        self.request("textDocument/hover", self.about(name, json!({ "position": position })))
    }

    pub fn hints(&mut self, name: &str) -> Vec<Value> {
        let range = json!({ "start": { "line": 0, "character": 0 }, "end": { "line": 9999, "character": 0 } });
        self.request("textDocument/inlayHint", self.about(name, json!({ "range": range })))
            .as_array()
            .unwrap()
            .clone()
    }

    pub fn actions(&mut self, name: &str, range: &Value, context: Value) -> Vec<Value> {
        let params = self.about(name, json!({ "range": range, "context": context }));
        self.request("textDocument/codeAction", params).as_array().unwrap().clone()
    }

    pub fn close_input(&mut self) {
        self.input = None;
    }

    /// Waits for the server to end by itself.
    pub fn exit_code(&mut self) -> Option<i32> {
        while let Ok(message) = self
            .output
            .recv_timeout(PATIENCE)
            .map_err(|end| assert_eq!(end, mpsc::RecvTimeoutError::Disconnected))
        {
            self.backlog.push_back(message);
        }
        self.server.wait().unwrap().code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}

fn read_message(stdout: &mut BufReader<impl Read>) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        stdout.read_line(&mut header).ok().filter(|length| *length > 0)?;
    }
    let mut body =
        vec![0; header.trim().strip_prefix("Content-Length: ").unwrap().parse().unwrap()];
    stdout.read_exact(&mut body).ok()?;
    Some(serde_json::from_slice(&body).unwrap())
}

pub fn codes(diagnostics: &[Value]) -> Vec<&str> {
    diagnostics.iter().map(|diagnostic| diagnostic["code"].as_str().unwrap()).collect()
}

#[track_caller]
pub fn assert_mentions(text: &Value, parts: &[&str]) {
    let text = text.as_str().unwrap_or_else(|| panic!("{text} is not a string"));
    for part in parts {
        assert!(text.contains(part), "{part:?} is not in {text:?}");
    }
}
