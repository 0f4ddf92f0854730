package specs

// WithoutProbe makes even a small program go through the reduced search.
func WithoutProbe(options *Options) { options.noProbe = true }
