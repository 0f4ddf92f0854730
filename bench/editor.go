package main

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/sourcegraph/jsonrpc2"
)

// editor times the language server, from an edit until it reports what the edit caused.
func (b *bench) editor(ctx context.Context) (err error) {
	ctx, cancel := context.WithTimeout(ctx, b.limit)
	defer cancel()
	server := exec.CommandContext(ctx, b.binary, "lsp")
	in, inErr := server.StdinPipe()
	out, outErr := server.StdoutPipe()
	if err := errors.Join(inErr, outErr, server.Start()); err != nil {
		return err
	}
	defer func() { _, _ = in.Close(), server.Wait() }() // it was not shut down, and says so
	classroom, err := os.ReadFile(filepath.Join(b.dir, "philosophers.rml"))
	if err != nil {
		return err
	}
	type object = map[string]any
	codec, replies := jsonrpc2.VSCodeObjectCodec{}, bufio.NewReader(out)
	b.table("The language server", "Edit", "Shown after")
	for _, edit := range []struct{ name, text, shows string }{
		{"a type error in 1,000 lines", strings.Repeat("let f (n : int) : int = if n < 2 then n else n * 2 + 1\n", 999) + "let n : int = true", `"type"`},
		{"a stuck receive in `philosophers`, with the pause of 200 ms", string(classroom) + "\nlet _ = recv (spawn (fun (_ : unit) -> ()) with ())", `"stuck-receive"`},
	} {
		var runs []sample
		for version := 1; version <= 5; version++ {
			start, document := time.Now(), object{"uri": "file:///edited.rml", "version": version, "text": edit.text}
			err = codec.WriteObject(in, object{"jsonrpc": "2.0", "method": "textDocument/didOpen", "params": object{"textDocument": document}})
			for reply := json.RawMessage(nil); err == nil && !strings.Contains(string(reply), edit.shows); {
				err = codec.ReadObject(replies, &reply)
			}
			if err != nil {
				return fmt.Errorf("%s: %w", edit.name, err)
			}
			runs = append(runs, sample{seconds: time.Since(start).Seconds()})
		}
		b.row(edit.name, duration(medianSample(runs).seconds))
	}
	return nil
}

// playground weighs what "make playground" wrote, and times a search as WebAssembly under Node.
func (b *bench) playground(ctx context.Context) error {
	site, err := filepath.Abs("dist/playground")
	if _, missing := os.Stat(site); err != nil || errors.Is(missing, fs.ErrNotExist) {
		b.printf("\nThe playground is not built, and was not measured.\n")
		return err
	}
	archive, err := exec.CommandContext(ctx, "tar", "-czf", "-", "-C", site, ".").Output()
	if err != nil {
		return err
	}
	// The script prints the seconds from the request to the text of the report.
	if err := b.write("wasm.js", `const fs = require("fs"), [site, name] = process.argv.slice(2), go = (require(site + "/wasm_exec.js"), new Go());
WebAssembly.instantiate(require("zlib").gunzipSync(fs.readFileSync(site + "/rmlcheck.wasm.bin")), go.importObject).then(({ instance }) => {
  go.run(instance);
  const start = Date.now();
  rmlcheck(JSON.stringify({ action: "explore", name, text: fs.readFileSync(name, "utf8") }), (text) => {
    if (JSON.parse(text).text) console.log((Date.now() - start) / 1000), process.exit();
  });
});`); err != nil {
		return err
	}
	b.table("The playground, "+megabytes(float64(len(archive)))+" compressed", "Model", "Native, one worker", "WebAssembly", "Share of the native rate")
	for _, model := range size(b, []string{"raft", "ricart"}, []string{"paxos"}) {
		wasm := command{args: []string{"node", "wasm.js", site, model + ".rml"}, read: func(s *sample) error {
			_, err := fmt.Sscan(s.output, &s.seconds)
			return err
		}}
		s, err := b.measure(ctx, b.explore("%s.rml --workers 1", model), wasm)
		if err != nil {
			return err
		}
		b.row("`"+model+"`", duration(s[0].seconds), duration(s[1].seconds), figure(s[0].seconds/s[1].seconds))
	}
	return nil
}
