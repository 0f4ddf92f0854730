package shrink

import "slices"

// without returns the best script but for the steps that drop picks.
func (s *shrinker) without(drop func(i int, c stepKey) bool) []stepKey {
	var script []stepKey
	for i, c := range s.best.script {
		if !drop(i, c) {
			script = append(script, c)
		}
	}
	return script
}

// stepsByActor returns the actors in order of appearance, and their numbers of steps.
func (s *shrinker) stepsByActor() (actors []string, steps map[string]int) {
	steps = map[string]int{}
	for _, c := range s.best.script {
		if steps[c.actor]++; steps[c.actor] == 1 {
			actors = append(actors, c.actor)
		}
	}
	return actors, steps
}

// halving offers ranges of a list of the given length, the long and the late ones
// first. The list may shrink meanwhile.
func (s *shrinker) halving(length func() int, least int, offer func(from, to int)) {
	for size := length(); size >= least && s.busy(); size /= 2 {
		for to := length(); to > 0 && s.busy(); to = min(to-size, length()) {
			offer(max(to-size, 0), to)
		}
	}
}

func (s *shrinker) length() int { return len(s.best.script) }

// dropActors leaves out whole actors, apart from the first and the one that fails.
func (s *shrinker) dropActors() {
	var actors []string
	list := func() int {
		actors, _ = s.stepsByActor()
		actors = slices.DeleteFunc(actors[1:], func(name string) bool { return name == s.best.script[s.length()-1].actor })
		return len(actors)
	}
	s.halving(list, 1, func(from, to int) {
		dropped := map[string]bool{}
		for _, name := range actors[from:to] {
			dropped[name] = true
		}
		s.try(s.without(func(_ int, c stepKey) bool { return dropped[c.actor] }))
	})
}

// dropTails leaves out the last steps of each actor, as many as it can.
func (s *shrinker) dropTails() {
	actors, steps := s.stepsByActor()
	for _, name := range slices.Backward(actors) {
		for size := steps[name]; size > 0 && s.busy(); size = min(size, steps[name]) {
			kept := steps[name] - size
			if s.try(s.without(func(_ int, c stepKey) bool {
				if c.actor == name {
					kept--
				}
				return c.actor == name && kept < 0
			})) {
				_, steps = s.stepsByActor()
			} else {
				size /= 2
			}
		}
	}
}

// dropFaults leaves out each fault in turn.
func (s *shrinker) dropFaults() {
	for i := s.length() - 1; i >= 0 && s.busy(); i = min(i, s.length()) - 1 {
		if s.best.script[i].fault {
			s.try(slices.Concat(s.best.script[:i], s.best.script[i+1:]))
		}
	}
}

// dropRanges leaves out runs of steps.
func (s *shrinker) dropRanges() {
	s.halving(s.length, 1, func(from, to int) {
		s.try(slices.Concat(s.best.script[:from], s.best.script[to:]))
	})
}

// dropLoops leaves out what lies between two visits of a task to one place.
func (s *shrinker) dropLoops() {
	for from := s.length() - 1; from >= 0 && s.busy(); from = min(from, s.length()) - 1 {
		script := s.best.script
		s.effort -= (len(script) - from) / (peeksPerStep * peeksPerStep)
		if again := slices.Index(script[from+1:], script[from]); again >= 0 {
			s.try(slices.Concat(script[:from], script[from+1+again:]))
		}
	}
}

// gather lets each actor go on for as long as it can, in ever smaller ranges.
func (s *shrinker) gather() {
	const least = 8
	s.halving(s.length, least, func(from, to int) {
		if s.best.switches > 0 {
			s.tryGathering(s.best.script, from, to)
		}
	})
}

// joinTurns moves an actor's turn next to its following one, or that one back to it.
func (s *shrinker) joinTurns() {
	for start := 0; start < s.length() && s.busy(); {
		script := s.best.script
		skip := func(i int, own bool) int {
			for i < len(script) && (script[i].actor == script[start].actor) == own {
				i++
			}
			return i
		}
		end := skip(start, true)
		nextStart := skip(end, false)
		nextEnd := skip(nextStart, true)
		before, turn, between, next, after := script[:start], script[start:end], script[end:nextStart], script[nextStart:nextEnd], script[nextEnd:]
		joined := len(next) > 0 &&
			(s.try(slices.Concat(before, turn, next, between, after)) || s.try(slices.Concat(before, between, turn, next, after)))
		if !joined {
			start = end
		}
	}
}
