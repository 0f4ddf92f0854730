package main

import (
	"context"
	"fmt"
)

// claim writes a spec for the lock server, and returns the command that checks it.
func (b *bench) claim(name string, n int, claim string) (command, error) {
	err := b.write(name+".spec", fmt.Sprintf("program \"lockserver.rml\"\nset n = %d\n%s\n", n, claim))
	return b.rmlcheck("test %s.spec", name), err
}

// claims compares safety claims with the plain search, and an LTL claim with SPIN.
func (b *bench) claims(ctx context.Context) error {
	t := twin{name: "lockserver", n: size(b, 8, 3)}
	b.table("Safety claims on "+t.String(), "Claim", "`explore`", "`test`", "Times the search")
	for i, claim := range []string{"no deadlock", "invariant !inside <= 1", `never send "ok" from client`, `always send "take" before send "give"`} {
		test, err := b.claim(fmt.Sprint("safety", i), t.n, claim)
		if err != nil {
			return err
		}
		s, err := b.measure(ctx, b.explore("%s", t.arguments()), test)
		if err != nil {
			return err
		}
		ratio := s[1].seconds / s[0].seconds
		b.row("`"+claim+"`", duration(s[0].seconds), duration(s[1].seconds), figure(ratio))
	}
	return b.liveness(ctx)
}

// liveness checks that the first client is always answered, under weak fairness.
// In Promela, labels mark the places just after its send and its receive.
func (b *bench) liveness(ctx context.Context) error {
	const claim = `ltl G (send "take" from main.1 -> F recv "ok" by main.1)`
	t := size(b, twin{"answered", 5, "", 21, 1000}, twin{"answered", 3, "", 14, 1000})
	err := b.derive("answered.pml", "lockserver.pml",
		"     reply?ok;\n     inside++;", "asked: reply?ok;\ngranted: inside++;",
		"active [N] proctype serve", "ltl answered { [] (client[0]@asked -> <> client[0]@granted) }\n\nactive [N] proctype serve")
	if err != nil {
		return err
	}
	test, err := b.claim("liveness", t.n, claim)
	if err != nil {
		return err
	}
	spin, ours, err := b.beside(ctx, t, fairLiveness, test)
	if err != nil {
		return err
	}
	ratio := spin.seconds / ours.seconds
	b.table(fmt.Sprint("Liveness on `lockserver` ", t.n), "Claim", "SPIN `-a -f`", "rmlcheck", "Times faster")
	b.row("`"+claim+"`", timeAndMemory(spin), timeAndMemory(ours), figure(ratio))
	return nil
}
