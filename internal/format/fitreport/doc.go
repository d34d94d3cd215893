// Package fitreport writes the result of a fit as a table, as JSON and as a picture, and reads
// the fitted values back from the JSON.
package fitreport
