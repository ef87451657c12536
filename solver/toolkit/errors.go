package toolkit

import (
	"errors"
	"fmt"
)

// Code is one of EPANET's error or warning numbers. Every error of this package
// is a Code or wraps one, so errors.Is(err, toolkit.Code(203)) tests for an
// unknown node. Codes from 1 to 6 are warnings, which are returned apart from errors.
type Code int

// The warnings of a hydraulic solve.
const (
	WarnUnbalanced       Code = 1 // no convergence within the trials
	WarnUnstable         Code = 2 // convergence only with the statuses held fixed
	WarnPumps            Code = 4 // a pump cannot deliver its flow or head
	WarnValves           Code = 5 // a valve cannot keep to its setting
	WarnNegativePressure Code = 6 // at a junction with a demand, as when that is cut off
)

const (
	errMemory           Code = 101
	errNoNetwork        Code = 102
	errHydraulicsClosed Code = 103
	errNoHydraulics     Code = 104
	errQualityClosed    Code = 105
	errNoResults        Code = 106
	errExternalFile     Code = 107
	errHydraulicsOpen   Code = 108
	errUnsolvable       Code = 110
	errTransport        Code = 120

	errInput         Code = 200
	errSyntax        Code = 201
	errNumber        Code = 202
	errNoNode        Code = 203
	errNoLink        Code = 204
	errNoPattern     Code = 205
	errNoCurve       Code = 206
	errUncontrolled  Code = 207
	errPressureRange Code = 208
	errNodeValue     Code = 209
	errLinkValue     Code = 211
	errTraceNode     Code = 212
	errOptionValue   Code = 213
	errDuplicateID   Code = 215
	errNotPump       Code = 216
	errValveAtTank   Code = 219
	errValveAtValve  Code = 220
	errSameEnds      Code = 222
	errTooFewNodes   Code = 223
	errNoTanks       Code = 224
	errTankLevels    Code = 225
	errPumpCurve     Code = 227
	errCurveOrder    Code = 230
	errUnlinkedNodes Code = 233
	errUnlinkedNode  Code = 234
	errNoSource      Code = 240
	errNoControl     Code = 241
	errFormat        Code = 250
	errParameter     Code = 251
	errBadID         Code = 252
	errNoDemand      Code = 253
	errNoPosition    Code = 254
	errNoVertex      Code = 255
	errNoRule        Code = 257
	errNoClause      Code = 258
	errNodeHasLinks  Code = 259
	errIsTraceNode   Code = 260
	errInControl     Code = 261
	errSolverOpen    Code = 262
	errNotTank       Code = 263
	errNotValve      Code = 264

	errSameFiles      Code = 301
	errOpenInput      Code = 302
	errOpenReport     Code = 303
	errOpenOutput     Code = 304
	errOpenHydraulics Code = 305
	errWrongFile      Code = 306
	errReadHydraulics Code = 307
	errWriteResults   Code = 308
	errWriteReport    Code = 309
)

var meanings = map[Code]string{
	0:                    "no error",
	WarnUnbalanced:       "the hydraulics did not converge",
	WarnUnstable:         "the hydraulics converged only with link statuses held fixed",
	3:                    "some demand is disconnected from every source",
	WarnPumps:            "a pump cannot deliver the flow or head asked of it",
	WarnValves:           "a valve cannot deliver its setting",
	WarnNegativePressure: "negative pressures at junctions with demand",

	errMemory:           "out of memory, or an internal fault",
	errNoNetwork:        "no network is open",
	errHydraulicsClosed: "the hydraulic solver has not been opened",
	errNoHydraulics:     "the hydraulics have not been solved and saved",
	errQualityClosed:    "the water quality solver has not been opened and initialised",
	errNoResults:        "there are no saved results to report",
	errExternalFile:     "the hydraulics come from a file",
	errHydraulicsOpen:   "a hydraulics file cannot be used while the hydraulic solver is open",
	errUnsolvable:       "the network's hydraulics cannot be solved",
	errTransport:        "the water quality cannot be solved",

	errInput:         "the input file has errors",
	errSyntax:        "syntax error",
	errNumber:        "bad number",
	errNoNode:        "no such node",
	errNoLink:        "no such link",
	errNoPattern:     "no such pattern",
	errNoCurve:       "no such curve",
	errUncontrolled:  "a check valve's status and a GPV's setting cannot be controlled",
	errPressureRange: "bad pressure limits for pressure-driven demand",
	errNodeValue:     "bad value for a node",
	errLinkValue:     "bad value for a link",
	errTraceNode:     "no such trace node",
	errOptionValue:   "bad value for an option",
	214:              "line too long",
	errDuplicateID:   "the ID is already in use",
	errNotPump:       "no such pump",
	217:              "bad energy data for a pump",
	errValveAtTank:   "a PRV, PSV or FCV cannot adjoin a tank or reservoir",
	errValveAtValve:  "these valves cannot adjoin one another",
	221:              "a rule's clause is out of order",
	errSameEnds:      "a link starts and ends at one node",
	errTooFewNodes:   "the network has fewer than two nodes",
	errNoTanks:       "the network has no tank or reservoir",
	errTankLevels:    "a tank's levels are out of order or beyond its volume curve",
	226:              "a pump has neither a head curve nor a power",
	errPumpCurve:     "a pump's head curve is not valid",
	errCurveOrder:    "a curve's X values do not rise",
	231:              "a curve has no points",
	232:              "a pattern has no factors",
	errUnlinkedNodes: "some nodes have no link",
	errUnlinkedNode:  "a node has no link",
	errNoSource:      "the node has no water quality source",
	errNoControl:     "no such control",
	errFormat:        "a malformed statement or a null pointer",
	errParameter:     "no such parameter",
	errBadID:         "an ID has 1 to 31 bytes, no space or semicolon, and no leading quote",
	errNoDemand:      "no such demand category",
	errNoPosition:    "the node has no coordinates",
	errNoVertex:      "no such vertex",
	errNoRule:        "no such rule",
	errNoClause:      "no such clause in the rule",
	errNodeHasLinks:  "the node still has links",
	errIsTraceNode:   "the trace node cannot be deleted",
	errInControl:     "a control or rule names the node or link",
	errSolverOpen:    "the network's structure cannot change while a solver is open",
	errNotTank:       "the node is not a tank",
	errNotValve:      "the link is not a valve",
	299:              "no such section",

	errSameFiles:      "the input, report and output files must differ",
	errOpenInput:      "the input file cannot be opened",
	errOpenReport:     "the report file cannot be opened",
	errOpenOutput:     "the binary output file cannot be opened",
	errOpenHydraulics: "the hydraulics file cannot be opened",
	errWrongFile:      "the hydraulics file belongs to another network or duration",
	errReadHydraulics: "the hydraulics file cannot be read",
	errWriteResults:   "the results cannot be written",
	errWriteReport:    "the report cannot be written",
}

func (c Code) Error() string {
	meaning, known := meanings[c]
	if !known {
		meaning = "unknown code"
	}
	if c >= WarnUnbalanced && c <= WarnNegativePressure {
		return "WARNING: " + meaning
	}
	return fmt.Sprintf("Error %d: %s", int(c), meaning)
}

// CodeOf returns the code of an error of this package, and 0 for nil.
func CodeOf(err error) Code {
	if err == nil {
		return 0
	}
	if code, ok := errors.AsType[Code](err); ok {
		return code
	}
	return errMemory
}

// because gives a code its cause. No cause means no error.
func (c Code) because(cause error) error {
	if cause == nil {
		return nil
	}
	return fmt.Errorf("%w: %w", c, cause)
}
