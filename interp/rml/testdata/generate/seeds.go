package generate

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
)

// ErrTooLarge is how a comparison passes over a program.
var ErrTooLarge = errors.New("too large to compare")

// Compare calls compare on all cores with the seeds from first on, until count
// programs were small enough, and returns how many seeds that took. If some fail, it
// returns the error of the lowest. It is an error too if over half are passed over.
func Compare(first, count uint64, compare func(seed uint64) error) (tried uint64, err error) {
	for missing := count; missing > 0; {
		if tried > 2*count+20 {
			return tried, fmt.Errorf("only %d of %d programs were small enough to compare", count-missing, tried)
		}
		var next, passedOver atomic.Uint64
		var failed atomic.Bool
		var workers sync.WaitGroup
		failures := make([]error, missing)
		for range runtime.GOMAXPROCS(0) {
			workers.Go(func() {
				for !failed.Load() {
					i := next.Add(1) - 1
					if i >= missing {
						return
					}
					if err := compare(first + tried + i); errors.Is(err, ErrTooLarge) {
						passedOver.Add(1)
					} else if err != nil {
						failures[i] = &Failure{first + tried + i, err}
						failed.Store(true)
					}
				}
			})
		}
		workers.Wait()
		if err := cmp.Or(failures...); err != nil {
			return tried, err
		}
		tried, missing = tried+missing, passedOver.Load()
	}
	return tried, nil
}

// A Failure is a comparison's error, and the seed that gave it.
type Failure struct {
	Seed uint64
	Err  error
}

func (f *Failure) Error() string { return fmt.Sprintf("seed %d: %v", f.Seed, f.Err) }
