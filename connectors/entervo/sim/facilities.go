package sim

import (
	"slices"

	"github.com/beevik/etree"
)

func (s *Simulator) listFreeFacilities(r *request) (response, error) {
	if s.config.NoFreeFacilities {
		return response{}, featureOff
	}
	root := etree.NewElement("contractFreeFacilities")
	for _, facility := range r.contract.facilities {
		root.AddChild(facilityShape.render(facility, "", s.config.Location))
	}
	return okList(root)
}

func (s *Simulator) addFreeFacilities(r *request) (response, error) {
	if s.config.NoFreeFacilities {
		return response{}, featureOff
	}
	rows, err := facilityShape.readAll(r.body)
	if err != nil {
		return response{}, err
	}
	for _, row := range rows {
		if !facilityShape.accepts(row) || row.lacks("xValidFrom", "xValidUntil", "facilityid") || row["xValidUntil"] < row["xValidFrom"] {
			return response{}, badParameter
		}
	}
	r.contract.facilities = append(r.contract.facilities, rows...)
	for _, row := range rows {
		s.Record(r.op, r.subject()+"/"+row["facilityid"]+"/"+row["xValidFrom"]+"/"+row["xValidUntil"])
	}
	return created(nil, "")
}

// deleteFreeFacilities deletes all but the expired ones.
func (s *Simulator) deleteFreeFacilities(r *request) (response, error) {
	if s.config.NoFreeFacilities {
		return response{}, featureOff
	}
	today := s.day(s.Now())
	r.contract.facilities = slices.DeleteFunc(r.contract.facilities, func(row fields) bool { return row["xValidUntil"] >= today })
	s.Record(r.op, r.subject())
	return ok(nil)
}
