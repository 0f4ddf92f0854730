package specstest_test

import "testing"

func TestCountdown(t *testing.T) { checkCountdown(t) }
