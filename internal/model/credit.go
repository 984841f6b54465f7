package model

import (
	"github.com/stadttor/stadttor/internal/domain/credit"
	"github.com/stadttor/stadttor/internal/platform/value"
)

// The types of credit.graphqls.
type (
	CreditReport           = credit.Report
	CreditReportStatus     = credit.Status
	CreditReportLanguage   = credit.Language
	CreditReportFilter     = credit.Filter
	CreditBusiness         = credit.Business
	CreditIndustry         = credit.Industry
	CreditStaffCount       = credit.StaffCount
	CreditTurnover         = credit.Turnover
	CreditParticipant      = credit.Participant
	CreditReportOrder      = credit.Order
	LegitimateInterest     = credit.Interest
	OrderCreditReportInput = credit.OrderInput
	CreditResearchInput    = credit.ResearchInput
	CreditReportConnection = value.Connection[*credit.Report]
	CreditReportEdge       = value.Edge[*credit.Report]
	CreditReportPayload    struct{ Outcome }
)

// The types of credit_content.graphqls.
type (
	CreditDelivery           = credit.Delivery
	CreditDeliveryKind       = credit.DeliveryKind
	CreditDeliveryConnection = value.Connection[*credit.Delivery]
	CreditDeliveryEdge       = value.Edge[*credit.Delivery]
	CreditReportContent      = credit.Content
	CreditIdentification     = credit.Identification
	CreditAddress            = credit.Address
	CreditKey                = credit.Key
	CreditNegativeFacts      = credit.NegativeFacts
	CreditTrafficLight       = credit.Light
)

// The types of credit_monitoring.graphqls.
type (
	CreditMonitoring         = credit.Monitoring
	CreditMonitoringState    = credit.MonitoringState
	CreditMonitoringGoal     = credit.Goal
	CreditMonitoringInput    = credit.MonitoringInput
	SetCreditMonitoringInput = credit.SetMonitoringInput
)

// The types of credit_account.graphqls.
type (
	CreditreformAccount             = credit.Account
	CreditProduct                   = credit.Product
	CreditKeyList                   = credit.KeyList
	CreditCompanySearchInput        = credit.SearchInput
	CreditCompanySearch             = credit.SearchResult
	CreditCompany                   = credit.Company
	ChangeCreditreformPasswordInput = credit.ChangePasswordInput
)
