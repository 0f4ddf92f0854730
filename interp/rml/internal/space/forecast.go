package space

// A task's forecast depends only on the task and on the flags that it reads. So, like
// its steps, its forecasts form a decision tree.

import "rmlcheck/interp/rml/internal/term"

// A forecast is a machine.Forecast in numbers.
type forecast struct {
	now      uint32
	channels []*term.Place
}

// A forecastCache has edges as a stepCache does.
type forecastCache struct {
	edges  memo
	nodes  uint32
	leaves []*forecast
}

// forecastOf returns that of a task, unless a message that it may receive is on its way.
func (s *Space) forecastOf(r ready) *forecast {
	node := s.forecasts.edges.get(pair(rootBit|r.robot.Slot, r.task))
	for node != 0 && uint32(node) != leaf {
		node = s.forecasts.edges.get(pair(uint32(node>>32), s.state[uint32(node)]))
	}
	if node == 0 {
		node = s.learnForecast(r)
	}
	f := s.forecasts.leaves[node>>32]
	if f != nil {
		for _, channel := range f.channels {
			if id := s.state[channel.Slot]; id != 0 && s.factOf(id).summary == inert {
				return nil
			}
		}
	}
	return f
}

// learnForecast returns the new leaf.
func (s *Space) learnForecast(r ready) uint64 {
	c := &s.forecasts
	if len(c.leaves) >= maxCached {
		*c = forecastCache{}
	}
	s.cache.asked = s.cache.asked[:0]
	var f *forecast
	if made := s.machine.Forecast(r.robot, s.object(r.task), s.places, recorder{s}); made != nil {
		f = &forecast{now: s.queries.ownedBy(s.queries.summaryOf(made.Now), r.robot)}
		for _, sender := range made.Senders {
			f.channels = append(f.channels, s.table.Place(term.Address{Kind: term.ChannelPlace, A: sender, B: r.robot}))
		}
		s.learnPlaces()
	}
	node := pair(uint32(len(c.leaves)), leaf)
	c.edges.put(c.edges.branch(pair(rootBit|r.robot.Slot, r.task), s.cache.asked, &c.nodes), node)
	c.leaves = append(c.leaves, f)
	return node
}
