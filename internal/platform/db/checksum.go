package db

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/jackc/pgx/v5"
)

// checksum is the sum of rows' hashes. It is the same in any order, and on both databases.
type checksum struct {
	rows int
	sum  [sha256.Size / 8]uint64
}

func (c *checksum) add(row []any) {
	var encoded []byte
	for _, v := range row {
		if flag, ok := v.(bool); ok { // SQLite keeps a boolean as a number.
			if v = 0; flag {
				v = 1
			}
		}
		switch v.(type) {
		case string, []byte:
			encoded = fmt.Appendf(encoded, "%q,", v)
		default:
			encoded = fmt.Appendf(encoded, "%v,", v)
		}
	}
	hash := sha256.Sum256(encoded)
	for i := range c.sum {
		c.sum[i] += binary.LittleEndian.Uint64(hash[8*i:])
	}
	c.rows++
}

func checksumOf(ctx context.Context, tx pgx.Tx, table string, columns []string) (c checksum, err error) {
	rows, err := tx.Query(ctx, `SELECT "`+strings.Join(columns, `", "`)+`" FROM `+table)
	if err != nil {
		return c, err
	}
	defer rows.Close()
	for rows.Next() {
		values, err := rows.Values()
		if err != nil {
			return c, err
		}
		c.add(values)
	}
	return c, rows.Err()
}
