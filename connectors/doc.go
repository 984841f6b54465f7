// Package connectors holds what all vendor clients share: the HTTP policy and the classification of failures.
//
// Each vendor's typed client is in a package below this one and can be used
// alone. Together they are the module's only Go API.
package connectors
