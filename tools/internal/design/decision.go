package design

import (
	"cmp"
	"encoding/json"
	"fmt"
)

// Action is the kind of change that a decision makes.
type Action string

// The actions that other packages know by name, each with the fields of Decision that it reads.
// Package problem holds these and all others, with their effects.
const (
	Leave     Action = "leave"     // Link stays as it is
	Omit      Action = "omit"      // Link is not built, and is closed in the model
	Size      Action = "size"      // Link is built with Diameter and Roughness
	Replace   Action = "replace"   // Link is laid anew with Diameter and Roughness
	Line      Action = "line"      // Link is cleaned and lined to Roughness
	Duplicate Action = "duplicate" // pipe ID, with Diameter and Roughness, is laid beside Link
	Split     Action = "split"     // Link is built as Segments in series
	Connect   Action = "connect"   // pipe ID runs From To, with Length, Diameter and Roughness
	Orifice   Action = "orifice"   // a plate of bore Diameter adds MinorLoss to Link
	AddTank   Action = "tank"      // Tank ID joins Node by a riser of Length, Diameter and Roughness
	AddPump   Action = "pump"      // pump ID is a copy of Link, in parallel
	Schedule  Action = "schedule"  // pump Link runs at Speeds, each for Step
	Station   Action = "station"   // pump Link, or a booster at reservoir Node, lifts by Heads
)

// Decision is one change to a network. A Roughness of zero keeps that of Link.
type Decision struct {
	Action Action `json:"action"`
	// Stage is the node of the planning tree at which the decision is taken.
	// It is empty for what is built now.
	Stage string `json:"stage,omitempty"`

	Link string `json:"link,omitempty"`
	Node string `json:"node,omitempty"`
	ID   string `json:"id,omitempty"` // of the element that is added
	From string `json:"from,omitempty"`
	To   string `json:"to,omitempty"`

	Length    float64   `json:"length,omitempty"`
	Diameter  float64   `json:"diameter,omitempty"`
	Roughness float64   `json:"roughness,omitempty"`
	MinorLoss float64   `json:"minor_loss,omitempty"`
	Segments  []Segment `json:"segments,omitempty"`
	Tank      *Tank     `json:"tank,omitempty"`
	Step      int64     `json:"step,omitempty"` // seconds
	Speeds    []float64 `json:"speeds,omitempty"`
	Heads     []Head    `json:"heads,omitempty"`

	// Details holds what an action needs beyond the fields above. See [DetailsOf].
	Details any `json:"details,omitempty"`

	Cost   float64 `json:"cost"`             // when it is built, not discounted
	Carbon float64 `json:"carbon,omitempty"` // embodied, in tonnes of CO₂
}

// Segment is a stretch of one size in a split pipe, counted from its start node.
type Segment struct {
	Length    float64 `json:"length"`
	Diameter  float64 `json:"diameter"`
	Roughness float64 `json:"roughness,omitempty"`
	Name      string  `json:"name,omitempty"` // in the catalogue
	Cost      float64 `json:"cost,omitempty"`
}

// Tank is a new cylindrical tank, which starts at its lowest operating level.
// Levels are measured from Elevation, the floor.
type Tank struct {
	Elevation float64 `json:"elevation"`
	MinLevel  float64 `json:"min_level"`
	MaxLevel  float64 `json:"max_level"`
	Diameter  float64 `json:"diameter"`
	Volume    float64 `json:"volume,omitempty"` // from the floor to MaxLevel
}

// Head is the lift of a station in one loading condition.
type Head struct {
	Condition string  `json:"condition"`
	Head      float64 `json:"head"`
}

// Element returns the ID of the link or node that the decision is about.
func (d *Decision) Element() string { return cmp.Or(d.Link, d.Node, d.ID) }

// DetailsOf returns a decision's details, whether they were set as a T or read from a record.
func DetailsOf[T any](d *Decision) (details T, err error) {
	if typed, isTyped := d.Details.(T); isTyped {
		return typed, nil
	}
	text, err := json.Marshal(d.Details)
	if err == nil {
		err = json.Unmarshal(text, &details)
	}
	if err != nil {
		return details, fmt.Errorf("details: %w", err)
	}
	return details, nil
}
