package specs

// WithProbe shrinks the probe, so that even a small program goes through the reduced search.
func WithProbe(states int64) func(*Options) {
	return func(options *Options) { options.probeStates = states }
}
