package sim

import (
	"cmp"
	"slices"
	"time"

	"github.com/beevik/etree"
)

// noConsumer is the consumer id on a sale to the contract itself.
const noConsumer = 99999

// Sale is a sales transaction or an invoice's item.
type Sale struct {
	ContractID int
	// ConsumerID is 99999, or 0 when seeding, for a sale to the contract itself.
	ConsumerID   int
	ArticleID    int
	ArticleClass int
	ArticleName  string
	// Quantity defaults to 1, and SoldAt to now.
	Quantity   int
	TotalCents int64
	SoldAt     time.Time
	// ExportedAt is zero until the sale is taken or marked.
	ExportedAt time.Time

	// booked holds the optional elements of the booking.
	booked fields
}

// AddSale books a sale at the vendor's own till.
func (s *Simulator) AddSale(sale Sale) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	c, err := s.findContract(sale.ContractID)
	if err == nil && cmp.Or(sale.ConsumerID, noConsumer) != noConsumer {
		_, err = s.findConsumer(sale.ContractID, sale.ConsumerID)
	}
	if err == nil {
		c.sales = append(c.sales, new(s.withDefaults(c, sale)))
	}
	return err
}

// Sales returns a contract's sales that have not been invoiced.
func (s *Simulator) Sales(contractID int) []Sale {
	s.mu.Lock()
	defer s.mu.Unlock()
	var sales []Sale
	for _, sale := range s.contractOrEmpty(contractID).sales {
		sales = append(sales, *sale)
	}
	return sales
}

func (s *Simulator) withDefaults(c *contract, sale Sale) Sale {
	sale.ContractID, sale.ConsumerID = c.id, cmp.Or(sale.ConsumerID, noConsumer)
	sale.ArticleName = cmp.Or(sale.ArticleName, "Artikel "+itoa(sale.ArticleID))
	sale.Quantity = cmp.Or(sale.Quantity, 1)
	sale.SoldAt = cmp.Or(sale.SoldAt, s.Now()).Truncate(time.Millisecond)
	return sale
}

// vat is the 19 % that a gross amount includes, rounded to a cent.
func vat(gross int64) int64 {
	if gross < 0 {
		return -vat(-gross)
	}
	return (gross*38 + 119) / 238
}

func (s *Simulator) addItem(parent *etree.Element, name string, sale Sale) *etree.Element {
	served := sale.SoldAt
	if sale.booked.has("servicetime") {
		served = parseTime(sale.booked["servicetime"])
	}
	return add(parent.CreateElement(name),
		"contractid", itoa(sale.ContractID), "consumerid", itoa(sale.ConsumerID),
		"articleid", itoa(sale.ArticleID), "articleclass", itoa(sale.ArticleClass), "articlename", sale.ArticleName,
		"quantity", itoa(sale.Quantity), "singleprice", cmp.Or(sale.booked["singleprice"], "0.0"),
		"totalamount", formatCents(sale.TotalCents), "servicetime", s.timestamp(served), "selltime", s.timestamp(sale.SoldAt),
		"vattype", cmp.Or(sale.booked["vattype"], "A"),
		"vatamount", cmp.Or(sale.booked["vatamount"], formatCents(vat(sale.TotalCents))),
		"pointofsale", cmp.Or(sale.booked["pointofsale"], "0"))
}

func (s *Simulator) salesDocument(sales []*Sale) *etree.Element {
	root := etree.NewElement("salesTransactions")
	for _, sale := range sales {
		add(s.addItem(root, "salesTransaction", *sale),
			"extexpmark", flag(!sale.ExportedAt.IsZero()), "extexptime", s.timestamp(sale.ExportedAt))
	}
	return root
}

func (s *Simulator) listSales(r *request) (response, error) {
	exported := cmp.Or(r.query["exported"], "-1")
	sales := slices.DeleteFunc(slices.Clone(r.contract.sales), func(sale *Sale) bool {
		return !r.covers(sale.ConsumerID) || !r.query.includes(s.day(sale.SoldAt)) ||
			(exported != "-1" && exported != flag(!sale.ExportedAt.IsZero()))
	})
	root := s.salesDocument(sales)
	if exported == "0" {
		for _, sale := range sales {
			sale.ExportedAt = s.Now()
		}
		s.Record(r.op, r.subject())
	}
	return okList(root)
}

func (s *Simulator) bookSales(r *request) (response, error) {
	rows, err := saleShape.readAll(r.body)
	if err != nil {
		return response{}, err
	}
	var sales []*Sale
	for _, row := range rows {
		consumerID := cmp.Or(atoi(row["consumerid"]), noConsumer)
		switch {
		case !isTime(row["selltime"]):
			return response{}, badSellTime
		case !saleShape.accepts(row) || row.lacks("articleid", "articleclass", "quantity", "totalamount"),
			atoi(row["contractid"]) != r.contract.id, !r.covers(consumerID):
			return response{}, saleInvalid
		}
		sales = append(sales, new(s.withDefaults(r.contract, Sale{
			ConsumerID: consumerID, ArticleID: atoi(row["articleid"]), ArticleClass: atoi(row["articleclass"]),
			ArticleName: row["articlename"], Quantity: atoi(row["quantity"]), TotalCents: cents(row["totalamount"]),
			SoldAt: parseTime(row["selltime"]), booked: row,
		})))
	}
	r.contract.sales = append(r.contract.sales, sales...)
	for _, sale := range sales {
		s.Record(r.op, r.subject()+"/"+itoa(sale.ArticleID)+"/"+itoa(sale.TotalCents))
	}
	return created(s.salesDocument(sales), "")
}

// updateSales finds each sale by its values, since it has no id.
func (s *Simulator) updateSales(r *request) (response, error) {
	rows, err := saleShape.readAll(r.body)
	if err != nil {
		return response{}, err
	}
	var sales []*Sale
	for _, row := range rows {
		if !saleShape.accepts(row) || row.lacks("contractid", "extexpmark") {
			return response{}, saleInvalid
		}
		sale := s.contractOrEmpty(atoi(row["contractid"])).findSale(row, sales)
		if sale == nil {
			return response{}, noSuchRow
		}
		sales = append(sales, sale)
	}
	for i, sale := range sales {
		mark := rows[i]["extexpmark"]
		if sale.ExportedAt = (time.Time{}); mark == "1" {
			sale.ExportedAt = s.Now()
		}
		s.Record(r.op, itoa(sale.ContractID)+"/"+itoa(sale.ArticleID)+"/"+itoa(sale.TotalCents)+"/"+mark)
	}
	return ok(s.salesDocument(sales))
}

// findSale prefers, among equal sales, one whose mark the row would change.
func (c *contract) findSale(row fields, taken []*Sale) *Sale {
	var found *Sale
	for _, sale := range c.sales {
		if sale.ConsumerID != cmp.Or(atoi(row["consumerid"]), noConsumer) || sale.ArticleID != atoi(row["articleid"]) ||
			sale.TotalCents != cents(row["totalamount"]) || !sale.SoldAt.Equal(parseTime(row["selltime"])) ||
			slices.Contains(taken, sale) {
			continue
		}
		if found = sale; flag(!sale.ExportedAt.IsZero()) != row["extexpmark"] {
			break
		}
	}
	return found
}
