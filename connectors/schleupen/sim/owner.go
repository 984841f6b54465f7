package sim

import (
	"net/http"
	"slices"
)

func (s *Simulator) supplyPoint(r *request, id int64) *SupplyPoint {
	return lookUp(r, "Die Abnahmestelle", s.supplyPoints, id)
}

func (s *Simulator) setOwner(r *request) response {
	owned := object(r, r.body, func(f *fields) SupplyPoint {
		f.need("PIN", "AnschriftId")
		return SupplyPoint{Owner: f.integer("PIN"), OwnerAddress: f.integer("AnschriftId")}
	})
	point := s.supplyPoint(r, r.id(0))
	if !slices.ContainsFunc(s.person(r, owned.Owner).Addresses, func(a Address) bool { return a.ID == owned.OwnerAddress }) {
		r.refuse(notFound("Die Anschrift '%d' wurde an der Person nicht gefunden.", owned.OwnerAddress))
	}
	if r.refusal != nil {
		return *r.refusal
	}
	point.Owner, point.OwnerAddress = owned.Owner, owned.OwnerAddress
	s.Record(OpSetOwner, Key(point.ID, point.Owner))
	return response{status: http.StatusCreated}
}

func (s *Simulator) removeOwner(r *request) response {
	point := s.supplyPoint(r, r.id(0))
	if r.refusal != nil {
		return *r.refusal
	}
	*point = SupplyPoint{ID: point.ID}
	s.Record(OpRemoveOwner, Key(point.ID))
	return noContent
}
