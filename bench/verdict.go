package main

import (
	"context"
	"math"
	"slices"
)

// verdict times both checkers with their reductions. SPIN's compiling is left out.
func (b *bench) verdict(ctx context.Context) error {
	columns := []string{"Model", "SPIN states", "SPIN's search", "rmlcheck states", "rmlcheck", "Times sooner"}
	if b.baseline != "" {
		columns = append(columns, "Baseline")
	}
	b.table("Time to verdict, default flags", columns...)
	for _, group := range []struct {
		name  string
		twins []twin
	}{{"protocols", protocolTwins()}, {"faults", faultTwins()}, {"textbook models", textbookTwins()}} {
		var ratios []speedup
		for _, t := range group.twins {
			if !b.wants(t.name) {
				continue
			}
			ratio, err := b.verdictRow(ctx, b.sized(t))
			if err != nil {
				return err
			}
			ratios = append(ratios, ratio)
		}
		if len(ratios) == len(group.twins) {
			cells := make([]string, len(columns))
			cells[0], cells[5] = "**Geometric mean, "+group.name+"**", "**"+geometricMean(ratios).String()+"**"
			b.row(cells...)
		}
	}
	return nil
}

func (b *bench) verdictRow(ctx context.Context, t twin) (speedup, error) {
	pan, err := b.pan(ctx, t, reducedSafety)
	if err != nil {
		return speedup{}, err
	}
	search := b.explore("%s --timeout %s", t.arguments(), b.limit).exiting(0, 3)
	searches := b.withBaseline(search)
	for i := range searches[1:] {
		searches[i+1] = orRefusing(searches[i+1])
	}
	s, err := b.measure(ctx, slices.Insert(searches, 0, pan)...)
	if err != nil {
		return speedup{}, err
	}
	spin, ours := s[0], s[1]
	ratio := speedup{spin.seconds / ours.seconds, !ours.complete}
	cells := []string{t.String(), count(spin.states), timeAndMemory(spin), count(ours.states), costOfVerdict(ours), ratio.String()}
	for _, baseline := range s[2:] {
		cells = append(cells, costOfVerdict(baseline))
	}
	b.row(cells...)
	return ratio, nil
}

// refused is the exit status of a release that lacks a flag or a construct of the model.
const refused = 2

// orRefusing lets a search be refused.
func orRefusing(search command) command {
	search.read = func(s *sample) error {
		if s.status == refused {
			return nil
		}
		return readReport(s)
	}
	return search.exiting(append(slices.Clone(search.statuses), refused)...)
}

func costOfVerdict(s sample) string {
	if s.status == refused {
		return "cannot run it"
	}
	if !s.complete {
		return "none in " + timeAndMemory(s)
	}
	return timeAndMemory(s)
}

// A speedup is a peer's time over ours. If our search was cut short, it is only a bound.
type speedup struct {
	ratio float64
	bound bool
}

func (s speedup) String() string {
	if s.bound {
		return "< " + figure(s.ratio)
	}
	return figure(s.ratio)
}

func geometricMean(all []speedup) speedup {
	mean := speedup{ratio: 1}
	for _, s := range all {
		mean.ratio *= math.Pow(s.ratio, 1/float64(len(all)))
		mean.bound = mean.bound || s.bound
	}
	return mean
}
