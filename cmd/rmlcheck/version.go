package main

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"rmlcheck/reports"
)

// commit is set by the Makefile, through the linker.
var commit string

func versionText() string {
	built := commit
	if info, ok := debug.ReadBuildInfo(); ok && built == "" {
		for _, setting := range info.Settings {
			switch {
			case setting.Key == "vcs.revision":
				built = setting.Value[:min(len(setting.Value), 12)] + built
			case setting.Key == "vcs.modified" && setting.Value == "true":
				built += "-dirty"
			}
		}
	}
	if built != "" {
		built = "commit " + built + ", "
	}
	return fmt.Sprintf("%s (%s%s, %s/%s)", reports.Version(), built, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
