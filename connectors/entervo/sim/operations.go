package sim

// The operations, named as the client's methods are. Taking new sales is
// OpListContractSales or OpListConsumerSales with exported=0.
const (
	OpGetVersion                   = "GetVersion"
	OpListResources                = "ListResources"
	OpListContracts                = "ListContracts"
	OpCreateContract               = "CreateContract"
	OpGetContract                  = "GetContract"
	OpDeleteContract               = "DeleteContract"
	OpGetContractDetail            = "GetContractDetail"
	OpUpdateContract               = "UpdateContract"
	OpListContractConsumers        = "ListContractConsumers"
	OpListContractConsumerDetails  = "ListContractConsumerDetails"
	OpCreateConsumer               = "CreateConsumer"
	OpListContractInvoices         = "ListContractInvoices"
	OpStartContractInvoiceRun      = "StartContractInvoiceRun"
	OpListAccountEntries           = "ListAccountEntries"
	OpListContractSales            = "ListContractSales"
	OpBookContractSales            = "BookContractSales"
	OpUpdateContractSales          = "UpdateContractSales"
	OpListContractParkTransactions = "ListContractParkTransactions"
	OpListFreeFacilities           = "ListFreeFacilities"
	OpAddFreeFacilities            = "AddFreeFacilities"
	OpDeleteFreeFacilities         = "DeleteFreeFacilities"
	OpListConsumers                = "ListConsumers"
	OpGetConsumer                  = "GetConsumer"
	OpGetConsumerDetail            = "GetConsumerDetail"
	OpUpdateConsumer               = "UpdateConsumer"
	OpDeleteConsumer               = "DeleteConsumer"
	OpListConsumerSales            = "ListConsumerSales"
	OpBookConsumerSales            = "BookConsumerSales"
	OpUpdateConsumerSales          = "UpdateConsumerSales"
	OpListConsumerParkTransactions = "ListConsumerParkTransactions"
	OpBookStay                     = "BookStay"
	OpListInvoices                 = "ListInvoices"
	OpGetInvoice                   = "GetInvoice"
	OpGetInvoicePDF                = "GetInvoicePDF"
	OpStartInvoiceRun              = "StartInvoiceRun"
	OpListProfiles                 = "ListProfiles"
	OpGetProfile                   = "GetProfile"
	OpListContractTemplates        = "ListContractTemplates"
	OpListConsumerTemplates        = "ListConsumerTemplates"
	OpListJobs                     = "ListJobs"
	OpGetJob                       = "GetJob"
	OpGetBatch                     = "GetBatch"
	OpStartContractBatch           = "StartContractBatch"
	OpStartConsumerBatch           = "StartConsumerBatch"
)

// opUnknown stands in the record of calls for a request that matches no operation.
const opUnknown = "Unknown"

const (
	consumerFilters = "minId maxId name status delete cardno cardNo lpn lpn1 lpn2 lpn3 ignorePresence"
	contractFilters = " minContractId maxContractId validFromContract validUntilContract"
)

type route struct {
	op, pattern string
	// parameters names the query parameters, and root the body's element.
	parameters, root string
	handle           func(*Simulator, *request) (response, error)
}

var routes = []route{
	{OpGetVersion, "GET /version", "", "", (*Simulator).getVersion},
	{OpListResources, "GET /resources", "", "", (*Simulator).listResources},
	{OpListContracts, "GET /contracts", "minId maxId validFrom validUntil name contractNo status delete", "", (*Simulator).listContracts},
	{OpCreateContract, "POST /contracts", "templateId", "contractDetail", (*Simulator).createContract},
	{OpGetContract, "GET /contracts/{contract}", "", "", (*Simulator).getContract},
	{OpDeleteContract, "DELETE /contracts/{contract}", "", "", (*Simulator).deleteContract},
	{OpGetContractDetail, "GET /contracts/{contract}/detail", "", "", (*Simulator).getContractDetail},
	{OpUpdateContract, "PUT /contracts/{contract}/detail", "", "contractDetail", (*Simulator).updateContract},
	{OpListContractConsumers, "GET /contracts/{contract}/consumers", consumerFilters + " validFrom validUntil", "", (*Simulator).listContractConsumers},
	{OpListContractConsumerDetails, "GET /contracts/{contract}/consumersdetail", consumerFilters + " validFrom validUntil", "", (*Simulator).listContractConsumerDetails},
	{OpCreateConsumer, "POST /contracts/{contract}/consumers", "templateId", "consumerDetail", (*Simulator).createConsumer},
	{OpListContractInvoices, "GET /contracts/{contract}/invoices", "minId maxId minDate maxDate", "", (*Simulator).listInvoices},
	{OpStartContractInvoiceRun, "POST /contracts/{contract}/invoices", "startDateTime refDate flatRate bestPrice", "", (*Simulator).startContractInvoiceRun},
	{OpListAccountEntries, "GET /contracts/{contract}/account", "minDate maxDate", "", (*Simulator).listAccountEntries},
	{OpListContractSales, "GET /contracts/{contract}/sales", "minDate maxDate exported", "", (*Simulator).listSales},
	{OpBookContractSales, "POST /contracts/{contract}/sales", "", "salesTransactions", (*Simulator).bookSales},
	{OpUpdateContractSales, "PUT /contracts/sales", "", "salesTransactions", (*Simulator).updateSales},
	{OpListContractParkTransactions, "GET /contracts/{contract}/parktrans", "minDate maxDate", "", (*Simulator).listTransactions},
	{OpListFreeFacilities, "GET /contracts/{contract}/freefacilities", "", "", (*Simulator).listFreeFacilities},
	{OpAddFreeFacilities, "POST /contracts/{contract}/freefacilities", "", "contractFreeFacilities", (*Simulator).addFreeFacilities},
	{OpDeleteFreeFacilities, "DELETE /contracts/{contract}/freefacilities", "", "", (*Simulator).deleteFreeFacilities},
	{OpListConsumers, "GET /consumers", consumerFilters + contractFilters + " validFromConsumer validUntilConsumer", "", (*Simulator).listConsumers},
	{OpGetConsumer, "GET /consumers/{consumer}", "", "", (*Simulator).getConsumer},
	{OpGetConsumerDetail, "GET /consumers/{consumer}/detail", "", "", (*Simulator).getConsumerDetail},
	{OpUpdateConsumer, "PUT /consumers/{consumer}/detail", "", "consumerDetail", (*Simulator).updateConsumer},
	{OpDeleteConsumer, "DELETE /consumers/{consumer}", "", "", (*Simulator).deleteConsumer},
	{OpListConsumerSales, "GET /consumers/{consumer}/sales", "minDate maxDate exported", "", (*Simulator).listSales},
	{OpBookConsumerSales, "POST /consumers/{consumer}/sales", "useShadowContract", "salesTransactions", (*Simulator).bookSales},
	{OpUpdateConsumerSales, "PUT /consumers/sales", "", "salesTransactions", (*Simulator).updateSales},
	{OpListConsumerParkTransactions, "GET /consumers/{consumer}/parktrans", "minDate maxDate", "", (*Simulator).listTransactions},
	{OpBookStay, "POST /consumers/{consumer}/parktrans", "", "bookParkTransaction", (*Simulator).bookStay},
	{OpListInvoices, "GET /invoices", "minId maxId minDate maxDate", "", (*Simulator).listInvoices},
	{OpGetInvoice, "GET /invoices/{id}", "", "", (*Simulator).getInvoice},
	{OpGetInvoicePDF, "GET /invoices/{id}/pdf", "", "", (*Simulator).getInvoicePDF},
	{OpStartInvoiceRun, "POST /invoices", "minContractId maxContractId startDateTime refDate downPayment bestPrice", "", (*Simulator).startInvoiceRun},
	{OpListProfiles, "GET /profiles", "onlineAvailable", "", (*Simulator).listProfiles},
	{OpGetProfile, "GET /profiles/{id}/detail", "", "", (*Simulator).getProfile},
	{OpListContractTemplates, "GET /templates/contracts", "", "", (*Simulator).listContractTemplates},
	{OpListConsumerTemplates, "GET /templates/consumers", "", "", (*Simulator).listConsumerTemplates},
	{OpListJobs, "GET /jobs", "status type", "", (*Simulator).listJobs},
	{OpGetJob, "GET /jobs/{id}", "", "", (*Simulator).getJob},
	{OpGetBatch, "GET /batchRequest/{id}", "", "", (*Simulator).getBatch},
	{OpStartContractBatch, "POST /contracts/batchRequest", "errorHandlingMode templateId", "contractDetails", (*Simulator).startContractBatch},
	{OpStartConsumerBatch, "POST /consumers/batchRequest", "errorHandlingMode templateId", "consumerDetails", (*Simulator).startConsumerBatch},
}

// Operations returns the names of all operations.
func Operations() []string {
	names := make([]string, len(routes))
	for i, route := range routes {
		names[i] = route.op
	}
	return names
}
