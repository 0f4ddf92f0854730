package memory

import (
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

func readBounds() bounds {
	root := os.DirFS("/")
	b := bounds{physical: cgroupLimit(root), mappable: unlimited}
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) == nil {
		b.physical = min(b.physical, int64(info.Totalram)*int64(info.Unit))
	}
	for resource, field := range map[int]string{unix.RLIMIT_AS: "VmSize", unix.RLIMIT_DATA: "VmData"} {
		var limit unix.Rlimit
		if unix.Getrlimit(resource, &limit) == nil && limit.Cur < unlimited {
			b.mappable = min(b.mappable, max(int64(limit.Cur)-readStatus(field), leastMappable))
		}
	}
	return b
}

// leastMappable lets a small search try what is left of the heap's first mapping.
const leastMappable = 48 * mib

func readResident() int64 {
	statm, _ := os.ReadFile("/proc/self/statm")
	return numberAt(string(statm), 1) * int64(os.Getpagesize())
}

// readPeak avoids getrusage, whose figure starts at the parent's size.
func readPeak() int64 { return readStatus("VmHWM") }

func readStatus(field string) int64 {
	status, _ := os.ReadFile("/proc/self/status")
	_, rest, _ := strings.Cut(string(status), "\n"+field+":")
	return numberAt(rest, 0) * kib
}

// numberAt returns word i of text as a number, or 0.
func numberAt(text string, i int) int64 {
	words := strings.Fields(text)
	if i >= len(words) {
		return 0
	}
	n, _ := strconv.ParseInt(words[i], 10, 64)
	return n
}

// cgroupLimit returns the least memory limit of the process's control groups and
// their ancestors. In a container the group's own folder is often mounted as the
// top one, which the climb reaches too.
func cgroupLimit(root fs.FS) int64 {
	limit := int64(unlimited)
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		var mount string
		var files []string
		switch {
		case len(fields) < 3:
			continue
		case fields[1] == "":
			// Past memory.high a process is not killed, but slowed to a crawl.
			mount, files = "sys/fs/cgroup", []string{"memory.max", "memory.high"}
		case slices.Contains(strings.Split(fields[1], ","), "memory"):
			mount, files = "sys/fs/cgroup/memory", []string{"memory.limit_in_bytes"}
		default:
			continue
		}
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			for _, file := range files {
				text, _ := fs.ReadFile(root, path.Join(mount, group, file))
				if n := numberAt(string(text), 0); n > 0 {
					limit = min(limit, n)
				}
			}
			if group == "/" {
				break
			}
		}
	}
	return limit
}
