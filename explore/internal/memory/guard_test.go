package memory

import (
	"context"
	"runtime"
	"runtime/debug"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"rmlcheck/semantics"
)

func touched(size int) []byte {
	block := make([]byte, size)
	for i := 0; i < size; i += 1024 {
		block[i] = 1
	}
	return block
}

// guardAbove guards the test with that much room beyond what it holds.
func guardAbove(t *testing.T, room int64) (context.Context, int64) {
	t.Helper()
	debug.FreeOSMemory()
	used, _ := measure()
	ctx, stop := Guard(t.Context(), used+room)
	t.Cleanup(stop)
	return ctx, used + room
}

func TestReadings(t *testing.T) {
	block := touched(32 * mib)
	require.Greater(t, Resident(), int64(32*mib))
	require.Greater(t, Peak(), int64(32*mib))
	require.Greater(t, Default(), int64(32*mib))
	require.LessOrEqual(t, Default(), ceiling())
	runtime.KeepAlive(block)
}

func TestGrowthIsCutBelowTheLimit(t *testing.T) {
	ctx, limit := guardAbove(t, 128*mib)
	var kept [][]byte
	for ctx.Err() == nil {
		require.Less(t, int64(len(kept))*256*kib, limit)
		kept = append(kept, touched(256*kib))
		time.Sleep(100 * time.Microsecond)
	}
	require.Equal(t, semantics.LimitMemory, semantics.CutOf(ctx).Limit)
	require.Less(t, readHeap().held, limit)
}

func TestGarbageIsNoReasonToCut(t *testing.T) {
	if raceDetector {
		t.Skip("the race detector's own memory stays resident")
	}
	ctx, _ := guardAbove(t, 160*mib)
	kept := touched(90 * mib)
	for range 600 {
		touched(mib)
		time.Sleep(100 * time.Microsecond)
	}
	require.NoError(t, ctx.Err())
	runtime.KeepAlive(kept)
}

func TestFits(t *testing.T) {
	require.True(t, Fits(t.Context(), 1<<50), "there is no guard")

	ctx, _ := guardAbove(t, 256*mib)
	detached := context.WithoutCancel(ctx)
	require.True(t, Fits(ctx, 16*mib))
	grown, ok := Grow(ctx, []int64{7}, mib)
	require.True(t, ok && grown[0] == 7 && cap(grown) > mib)
	require.NoError(t, ctx.Err())

	_, ok = Grow(detached, grown, gib)
	require.False(t, ok)
	require.Equal(t, semantics.LimitMemory, semantics.CutOf(ctx).Limit)
	require.Equal(t, semantics.CutOf(ctx), Refusal(detached))
}

func TestTheStrictestGuardRulesTheCollector(t *testing.T) {
	original := debug.SetMemoryLimit(-1)
	releaseLoose := collector.restrict(&guard{soft: 8*gib + programSize})
	releaseStrict := collector.restrict(&guard{soft: 4*gib + programSize})
	require.Equal(t, min(original, 4*gib), debug.SetMemoryLimit(-1))
	releaseStrict()
	require.Equal(t, min(original, 8*gib), debug.SetMemoryLimit(-1))
	releaseLoose()
	require.Equal(t, original, debug.SetMemoryLimit(-1))
}

func TestStopMayBeCalledTwice(t *testing.T) {
	ctx, stop := Guard(t.Context(), 0)
	stop()
	stop()
	require.Error(t, ctx.Err())
}

func TestSpell(t *testing.T) {
	for bytes, want := range map[int64]string{5: "5 bytes", 2 * kib: "2 KiB", 300 * mib: "300 MiB", gib: "1 GiB", 1536 * mib: "1.5 GiB"} {
		require.Equal(t, want, spell(bytes))
	}
}
