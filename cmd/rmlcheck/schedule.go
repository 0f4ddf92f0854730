package main

import (
	"fmt"
	"slices"
	"strings"

	"rmlcheck/parse"
	"rmlcheck/semantics"
)

// scheduleFile returns the file that a --schedule argument names, if it does.
func scheduleFile(argument string) string {
	if path, ok := strings.CutPrefix(argument, "@"); ok {
		return path
	}
	return ""
}

// readSchedule reads the argument of --schedule: a word, or @FILE.
func readSchedule(argument string) (semantics.Schedule, error) {
	if path := scheduleFile(argument); path != "" {
		source, err := parse.Load(path)
		if err != nil {
			return semantics.Schedule{}, err
		}
		argument = source.Text()
	}
	// A long word is often copied with the line breaks of a terminal.
	return semantics.ParseSchedule(strings.Join(strings.Fields(argument), ""))
}

// loadScheduled loads a program with the settings that a schedule carries. It
// refuses flags that contradict them, and a program whose code has changed.
func loadScheduled(path string, flags programFlags, argument string) (semantics.System, semantics.Schedule, error) {
	schedule, err := readSchedule(argument)
	if err != nil {
		return nil, schedule, err
	}
	settings := schedule.Settings
	if flags.scheduler != "" && settings.Scheduler != "" && flags.scheduler != settings.Scheduler {
		return nil, schedule, usagef("the schedule is for --scheduler %s: leave the flag out", settings.Scheduler)
	}
	for _, given := range slices.Concat(lastOfEach(flags.set), flags.interrupts) {
		if !slices.Contains(settings.Set, given) && !slices.Contains(settings.Interrupts, given) {
			return nil, schedule, usagef("the schedule was not found with %q, and carries its own settings: leave the flag out", given)
		}
	}
	flags.scheduler, flags.set, flags.interrupts = settings.Scheduler, settings.Set, settings.Interrupts
	system, err := load(path, flags)
	if err != nil {
		// If the program loads without the settings, it is they that no longer fit.
		if _, plainErr := load(path, programFlags{root: flags.root, idle: flags.idle}); plainErr != nil {
			return nil, schedule, plainErr
		}
	}
	if err != nil || system.Info().Digest != schedule.Digest {
		return nil, schedule, fmt.Errorf("the schedule is for another program, or %s has changed since: explore it again", path)
	}
	return system, schedule, nil
}

// loadMaybeScheduled is loadScheduled, or load if there is no schedule.
func loadMaybeScheduled(path string, flags programFlags, word string) (semantics.System, semantics.Schedule, error) {
	if word != "" {
		return loadScheduled(path, flags, word)
	}
	system, err := load(path, flags)
	return system, semantics.Schedule{}, err
}
