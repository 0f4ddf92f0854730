package rml

// Limits on a program. They keep the time, memory and stack of every later
// stage within bounds, and lie far above what anyone writes.
const (
	// maxTokens and maxTotalSize count a file each time that it is included.
	maxTokens       = 2_000_000
	maxTotalSize    = 32 << 20
	maxIncludes     = 10_000
	maxIncludeDepth = 200

	// maxNesting bounds constructs that are open at once, each waiting for its
	// closing token, such as ")", "end" or "in".
	maxNesting = 10_000
	// maxDepth bounds the height of the tree, to which each link of a chain
	// such as "a; b; c" or "let ... in let ... in" adds one.
	maxDepth = 250_000
)
