package memory

import (
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/require"
)

func TestCgroupLimit(t *testing.T) {
	const groups = "proc/self/cgroup"
	for name, c := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"none":         {nil, unlimited},
		"damaged":      {map[string]string{groups: "what\n0::/\n", "sys/fs/cgroup/memory.max": ""}, unlimited},
		"v2 unlimited": {map[string]string{groups: "0::/\n", "sys/fs/cgroup/memory.max": "max\n"}, unlimited},
		"v2 ancestor": {map[string]string{
			groups: "0::/a/b\n", "sys/fs/cgroup/a/memory.max": "1000\n", "sys/fs/cgroup/a/b/memory.max": "2000\n",
		}, 1000},
		"v1 mounted at the top": {map[string]string{
			groups: "5:cpu:/x\n4:cpuset,memory:/docker/1\n", "sys/fs/cgroup/memory/memory.limit_in_bytes": "3000\n",
		}, 3000},
	} {
		root := fstest.MapFS{}
		for path, text := range c.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		require.Equal(t, c.want, cgroupLimit(root), name)
	}
}
