package inp

import "strconv"

var (
	nodeKindNames = []string{"junction", "reservoir", "tank"}
	linkKindNames = []string{"pipe", "pump", "PRV", "PSV", "PBV", "FCV", "TCV", "GPV", "PCV"}
	statusNames   = []string{"open", "closed", "active"}
	flowNames     = []string{"GPM", "CFS", "MGD", "IMGD", "AFD", "LPS", "LPM", "MLD", "CMH", "CMD", "CMS"}
	pressureNames = []string{"", "PSI", "KPA", "METERS", "BAR", "FEET"}
)

func nameOf[T ~uint8](names []string, value T) string {
	if int(value) < len(names) {
		return names[value]
	}
	return strconv.Itoa(int(value))
}

func (k NodeKind) String() string      { return nameOf(nodeKindNames, k) }
func (k LinkKind) String() string      { return nameOf(linkKindNames, k) }
func (s Status) String() string        { return nameOf(statusNames, s) }
func (u FlowUnits) String() string     { return nameOf(flowNames, u) }
func (u PressureUnits) String() string { return nameOf(pressureNames, u) }
