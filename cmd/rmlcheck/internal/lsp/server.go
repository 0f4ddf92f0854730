// Package lsp is the language server. It keeps the open documents, checks one after
// each edit (check.go), and asks a language's Analysis about its names.
package lsp

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"sync"

	"github.com/sourcegraph/jsonrpc2"

	"rmlcheck/parse"
	"rmlcheck/semantics"
)

type server struct {
	languages semantics.Languages
	// turn is held by the one search that runs. Those that wait get it in order.
	turn chan struct{}

	lock      sync.Mutex // guards the rest, and the documents
	documents map[string]*document
	shutDown  bool
}

type document struct {
	uri, path, text string
	version         int
	// inputs are the other files that its last check read, or nil if it may have read any.
	inputs      map[string]bool
	diagnostics []diagnostic
	cancel      context.CancelFunc
}

// Serve answers a client until it leaves, and reports whether it shut the server down first.
func Serve(ctx context.Context, stream io.ReadWriteCloser, languages semantics.Languages) (orderly bool) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	s := &server{languages: languages, turn: make(chan struct{}, 1), documents: map[string]*document{}}
	conn := jsonrpc2.NewConn(ctx, jsonrpc2.NewBufferedStream(stream, jsonrpc2.VSCodeObjectCodec{}), jsonrpc2.HandlerWithError(s.handle).SuppressErrClosed())
	select {
	case <-conn.DisconnectNotify():
	case <-ctx.Done():
	}
	s.lock.Lock()
	defer s.lock.Unlock()
	return s.shutDown
}

type object = map[string]any

func (s *server) handle(ctx context.Context, conn *jsonrpc2.Conn, request *jsonrpc2.Request) (result any, err error) {
	defer func() {
		if fault := recover(); fault != nil {
			result, err = nil, &jsonrpc2.Error{Code: jsonrpc2.CodeInternalError, Message: fmt.Sprint(fault)}
		}
	}()
	var p params
	if request.Params != nil {
		if err := json.Unmarshal(*request.Params, &p); err != nil {
			return nil, &jsonrpc2.Error{Code: jsonrpc2.CodeInvalidParams, Message: err.Error()}
		}
	}
	s.lock.Lock()
	defer s.lock.Unlock()
	uri := p.TextDocument.URI
	d := s.documents[uri]
	switch request.Method {
	case "initialize":
		return object{"serverInfo": object{"name": "rmlcheck"}, "capabilities": object{
			"positionEncoding": "utf-16", "textDocumentSync": object{"openClose": true, "change": 2},
			"hoverProvider": true, "definitionProvider": true, "documentSymbolProvider": true,
			"completionProvider": object{}, "codeActionProvider": true,
		}}, nil
	case "shutdown":
		s.shutDown = true
	case "exit":
		err = conn.Close()
	case "textDocument/didOpen":
		if d != nil {
			d.cancel()
		}
		s.documents[uri] = &document{uri: uri, path: pathOf(uri), text: p.TextDocument.Text, version: p.TextDocument.Version, cancel: func() {}}
		s.changed(ctx, conn, pathOf(uri))
	case "textDocument/didChange":
		if d != nil {
			d.edit(&p)
			s.changed(ctx, conn, d.path)
		}
	case "textDocument/didClose":
		if d != nil {
			d.cancel()
			delete(s.documents, uri)
			d.publish(ctx, conn, nil)
			s.changed(ctx, conn, d.path)
		}
	case "textDocument/codeAction":
		result = d.fixes(p.Range)
	case "textDocument/hover", "textDocument/definition", "textDocument/completion", "textDocument/documentSymbol":
		result = s.answer(ctx, d, request.Method, p.Position)
	default:
		if !request.Notif {
			err = &jsonrpc2.Error{Code: jsonrpc2.CodeMethodNotFound, Message: request.Method + " is not supported"}
		}
	}
	return result, err
}

func (d *document) edit(p *params) {
	d.version, d.diagnostics = p.TextDocument.Version, nil // their fixes are for the old text
	for _, change := range p.ContentChanges {
		start, end := 0, len(d.text)
		if change.Range != nil {
			start, end = offsetOf(d.text, change.Range.Start), offsetOf(d.text, change.Range.End)
		}
		d.text = d.text[:start] + change.Text + d.text[max(start, end):]
	}
}

func (d *document) publish(ctx context.Context, conn *jsonrpc2.Conn, diagnostics []diagnostic) {
	d.diagnostics = diagnostics
	// If the client has gone, Serve is about to return.
	_ = conn.Notify(ctx, "textDocument/publishDiagnostics", object{"uri": d.uri, "version": d.version, "diagnostics": append([]diagnostic{}, diagnostics...)})
}

// snapshot returns the open documents as they are now.
func (s *server) snapshot() *snapshot {
	texts, uris := map[string]string{}, map[string]string{}
	for _, d := range s.documents {
		texts[d.path], uris[d.path] = d.text, d.uri
	}
	return &snapshot{languages: s.languages, files: parse.Overlay(texts), uris: uris}
}

// changed checks again every document that a file is part of.
func (s *server) changed(ctx context.Context, conn *jsonrpc2.Conn, path string) {
	now := s.snapshot()
	for _, d := range s.documents {
		if d.path != path && d.inputs != nil && !d.inputs[path] {
			continue
		}
		d.cancel()
		current, cancel := context.WithCancel(ctx)
		d.cancel, d.inputs = cancel, nil
		c := &check{snapshot: now, path: d.path}
		go c.run(current, s.turn, func() {
			s.lock.Lock()
			defer s.lock.Unlock()
			if current.Err() == nil {
				d.inputs = c.inputs
				d.publish(ctx, conn, c.diagnostics)
			}
		})
	}
}

func (d *document) fixes(within textRange) []object {
	actions := []object{}
	for i := 0; d != nil && i < len(d.diagnostics); i++ {
		if fault := d.diagnostics[i]; fault.fix != nil && fault.Range.Start.Line <= within.End.Line && within.Start.Line <= fault.Range.End.Line {
			actions = append(actions, object{
				"title": fault.hint, "kind": "quickfix", "diagnostics": []diagnostic{fault},
				"edit": object{"changes": object{d.uri: []*textEdit{fault.fix}}},
			})
		}
	}
	return actions
}

// symbolVariable and completionVariable are the protocol's kinds.
const symbolVariable, completionVariable = 13, 6

func (s *server) answer(ctx context.Context, d *document, method string, at position) any {
	if d == nil {
		return nil
	}
	now, language := s.snapshot(), s.languages.Of(d.path)
	source, err := now.files.Load(d.path)
	if err != nil || language == nil || language.Analyze == nil {
		return nil
	}
	ctx, cancel := context.WithTimeout(ctx, loadTime)
	defer cancel()
	analysis, offset := language.Analyze(ctx, source, semantics.LoadOptions{Files: now.files}), offsetOf(source.Text(), at)
	items := []object{}
	switch symbol, found := analysis.At(offset); {
	case method == "textDocument/completion":
		for _, name := range analysis.InScope(offset) {
			items = append(items, object{"label": name.Name, "detail": name.Type, "kind": completionVariable})
		}
	case method == "textDocument/documentSymbol":
		for _, name := range analysis.Outline() {
			items = append(items, object{"name": name.Name, "detail": name.Type, "kind": symbolVariable, "range": rangeOf(name.Span), "selectionRange": rangeOf(name.Span)})
		}
	case found && method == "textDocument/hover":
		return object{"contents": object{"kind": "plaintext", "value": symbol.Name + " : " + symbol.Type}, "range": rangeOf(symbol.Span)}
	case found && !symbol.Definition.IsZero():
		return now.locate(symbol.Definition)
	default:
		return nil
	}
	return items
}
