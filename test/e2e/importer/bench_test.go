//go:build linux

package importer_test

import (
	"bufio"
	"flag"
	"fmt"
	"log/slog"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/stadttor/stadttor/internal/platform/db"
	"github.com/stadttor/stadttor/internal/platform/event"
	"github.com/stadttor/stadttor/internal/platform/value"
	"github.com/stadttor/stadttor/test/rig"
	"github.com/stadttor/stadttor/test/rig/servers"
)

var personCount = flag.Int("persons", 100_000, "how many persons the benchmark imports")

// BenchmarkPersons runs the program on an empty database, and again with the same file. Beside
// it, this process writes ten times a second, and reports how long those writes took.
func BenchmarkPersons(b *testing.B) {
	for _, format := range []string{"csv", "xlsx"} {
		b.Run(format, func(b *testing.B) {
			program, file := servers.Stadttor(b), writePersons(b, format)
			for b.Loop() {
				url := servers.Database(b)
				waits := writeBeside(b, url)
				runImport(b, program, url, "persons", file, fmt.Sprint(*personCount, " added")).report(b, "first")
				runImport(b, program, url, "persons", file, fmt.Sprint(*personCount, " unchanged")).report(b, "again")
				took := waits()
				b.ReportMetric(took[len(took)*99/100].Seconds()*1000, "other-write-p99-ms")
				b.ReportMetric(took[len(took)-1].Seconds()*1000, "other-write-max-ms")
			}
		})
	}
}

// usage is what one run of the program took.
type usage struct {
	took  time.Duration
	state *os.ProcessState
}

func runImport(b *testing.B, program servers.Binary, url, kind, file, want string) usage {
	command := exec.CommandContext(b.Context(), string(program), "import", kind, file)
	command.Env = []string{"STADTTOR_DATABASE_URL=" + url}
	began := time.Now()
	printed, err := command.CombinedOutput()
	rig.Contains(b, string(printed), want)
	rig.Must(b, err)
	return usage{time.Since(began), command.ProcessState}
}

func (u usage) report(b *testing.B, name string) {
	b.ReportMetric(u.took.Seconds(), name+"-s")
	b.ReportMetric((u.state.UserTime() + u.state.SystemTime()).Seconds(), name+"-cpu-s")
	b.ReportMetric(float64(u.state.SysUsage().(*syscall.Rusage).Maxrss)/1024, name+"-MB")
}

// writeBeside writes until the function is called, which returns the durations in order.
func writeBeside(b *testing.B, url string) func() []time.Duration {
	database, err := db.Open(b.Context(), url, time.Now)
	rig.Must(b, err)
	b.Cleanup(func() { _ = database.Close() })
	_, err = database.Migrate(b.Context())
	rig.Must(b, err)
	log, err := event.Open(b.Context(), database, slog.New(slog.DiscardHandler))
	rig.Must(b, err)
	stop, result := make(chan struct{}), make(chan []time.Duration, 1)
	go func() {
		var took []time.Duration
		for {
			began := time.Now()
			if err := log.UpdateFor(b.Context(), []value.ID{"benchmark"}, func(tx *event.Tx) error { return db.SetMetadata(tx.Tx, "benchmark", began.String()) }); err != nil {
				b.Error(err)
			}
			took = append(took, time.Since(began))
			select {
			case <-stop:
				result <- took
				return
			case <-b.Context().Done():
				return
			case <-time.After(100 * time.Millisecond):
			}
		}
	}()
	return func() []time.Duration {
		close(stop)
		return slices.Sorted(slices.Values(<-result))
	}
}

func personLine(i int) string {
	if i == 0 {
		return "Kundennummer;Art;Name;Vorname;Geburtsdatum;Straße;Hausnummer;PLZ;Ort;Land;E-Mail;Telefon;IBAN;Mandatsreferenz;Mandatsdatum;PIN;micropayment_id"
	}
	return fmt.Sprintf("%07[1]d;Privat;Müller-%[2]d;Jörg;12.03.1970;Hauptstraße;%[2]d;04999;Musterbrück;DE;kunde%[1]d@example.org;0341 55%[1]d;%[3]s;M-%[1]d;01.02.2020;%[1]d;k%[1]d",
		i, 1+i%977, value.NewIBAN("DE", fmt.Sprintf("99999999%010d", i)))
}

// writePersons streams, since a child's peak memory is never reported as less than its parent's.
func writePersons(b *testing.B, format string) string {
	path := filepath.Join(b.TempDir(), "persons."+format)
	file, err := os.Create(path)
	rig.Must(b, err)
	defer file.Close()
	if format == "csv" {
		buffered := bufio.NewWriter(file)
		for i := range *personCount + 1 {
			fmt.Fprintln(buffered, personLine(i))
		}
		rig.Must(b, buffered.Flush())
		return path
	}
	book := excelize.NewFile()
	defer book.Close()
	sheet, err := book.NewStreamWriter("Sheet1")
	rig.Must(b, err)
	for i := range *personCount + 1 {
		rig.Must(b, sheet.SetRow(fmt.Sprint("A", i+1), asText(personLine(i))[0]))
	}
	rig.Must(b, sheet.Flush())
	rig.Must(b, book.Write(file))
	return path
}
