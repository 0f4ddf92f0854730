package pictures

import (
	"slices"

	"rmlcheck/semantics"
)

// A waitGraph has an edge from each robot to those that it waits for.
type waitGraph struct {
	robots []semantics.Robot
	index  map[string]int
	// component is the same for robots on one cycle.
	component []int
}

func (w *waitGraph) target(task semantics.Task) (int, bool) {
	target, known := w.index[task.For.Name]
	return target, known && task.Waiting
}

// newWaitGraph finds the strongly connected components as Kosaraju does.
func newWaitGraph(view semantics.View) *waitGraph {
	w := &waitGraph{robots: view.Robots, index: map[string]int{}, component: make([]int, len(view.Robots))}
	for r, robot := range w.robots {
		w.index[robot.Actor.Name] = r
	}
	var finished []int
	waiters, seen := make([][]int, len(w.robots)), make([]bool, len(w.robots))
	var forward func(r int)
	var backward func(r, component int)
	forward = func(r int) {
		if seen[r] {
			return
		}
		seen[r] = true
		for _, task := range w.robots[r].Tasks {
			if target, known := w.target(task); known {
				waiters[target] = append(waiters[target], r)
				forward(target)
			}
		}
		finished = append(finished, r)
	}
	backward = func(r, component int) {
		if w.component[r] == 0 {
			w.component[r] = component
			for _, waiter := range waiters[r] {
				backward(waiter, component)
			}
		}
	}
	for r := range w.robots {
		forward(r)
	}
	for _, r := range slices.Backward(finished) {
		backward(r, r+1)
	}
	return w
}

// involved lists the robots on a cycle, and then the others that wait or are
// waited for. If none waits, it lists all.
func (w *waitGraph) involved() (robots []int, waiting bool) {
	rank := make([]int, len(w.robots))
	for r, robot := range w.robots {
		for _, task := range robot.Tasks {
			if task.Waiting {
				rank[r], waiting = max(rank[r], 1), true
			}
			if target, known := w.target(task); known {
				rank[target] = max(rank[target], 1)
				if !task.Idle && w.component[r] == w.component[target] {
					rank[r] = 2
				}
			}
		}
	}
	for r := range w.robots {
		if rank[r] > 0 || !waiting {
			robots = append(robots, r)
		}
	}
	slices.SortStableFunc(robots, func(a, b int) int { return rank[b] - rank[a] })
	return robots, waiting
}
