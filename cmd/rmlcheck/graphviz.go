package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"strings"
)

// findGraphviz returns the path of Graphviz's dot, which format needs.
func findGraphviz(format string) (string, error) {
	path, err := exec.LookPath("dot")
	if err != nil {
		return "", errors.New("drawing this as " + strings.ToUpper(format) + " needs the dot command of Graphviz, which is not on the PATH. " +
			"Install it with `apt install graphviz`, `brew install graphviz` or `winget install graphviz`. " +
			"These need nothing: --format dot, mermaid or html, and SVG or PNG of up to a thousand nodes")
	}
	return path, nil
}

// graphviz converts DOT to svg, png or pdf.
func graphviz(ctx context.Context, source, format string) ([]byte, error) {
	path, err := findGraphviz(format)
	if err != nil {
		return nil, err
	}
	command := exec.CommandContext(ctx, path, "-T"+format)
	if format == "png" {
		// Sharp on a projector, and at most 60 inches so that it stays openable.
		command.Args = append(command.Args, "-Gdpi=144", "-Gsize=60,60")
	}
	var complaints bytes.Buffer
	command.Stdin, command.Stderr = strings.NewReader(source), &complaints
	image, err := command.Output()
	if err != nil {
		first, _, _ := strings.Cut(complaints.String(), "\n")
		return nil, fmt.Errorf("the dot command of Graphviz failed (%s): %s", err.Error(), first)
	}
	if format == "svg" {
		// A browser would show the names of the nodes, which mean nothing, as tooltips.
		image = regexp.MustCompile(`<title>n\d+[^<]*</title>\r?\n`).ReplaceAll(image, nil)
	}
	return image, nil
}
