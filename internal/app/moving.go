package app

import "github.com/stadttor/stadttor/internal/workflow/moving"

func (a *App) wireMoving() {
	a.Moving = moving.New(moving.Options{Log: a.Log, Engine: a.Operations, Persons: a.Persons, Utility: a.Utility})
	a.watchers = append(a.watchers, a.Moving.Watcher())
}
