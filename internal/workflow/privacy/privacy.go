// Package privacy exports and erases what the gateway holds on a person, and
// purges what has been kept long enough. It works on all domains' tables, which
// holdings.go lists.
package privacy

import (
	"github.com/stadttor/stadttor/cache"
	"github.com/stadttor/stadttor/internal/domain/parking"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/operation"
)

// Service exports, erases and purges.
type Service struct {
	log     *event.Log
	engine  *operation.Engine
	parking *parking.Service
	redis   cache.Shared
}

// New returns the service. redis is nil where none is configured.
func New(log *event.Log, engine *operation.Engine, carParks *parking.Service, redis cache.Shared) *Service {
	return &Service{log: log, engine: engine, parking: carParks, redis: redis}
}
