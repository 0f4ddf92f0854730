// Package reports writes results: as text for people, as JSON and other formats
// for programs, and as pictures. It computes nothing about programs.
package reports
