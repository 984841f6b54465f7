package privacy

// A receipt that was written before its declaration was matched has no person in its mail or its task.
var noticeHoldings = []holding{
	{table: "mails", rows: own},
	{table: "mails", rows: childRows("notice_id", "notices", "id", own)},
	{table: "tasks", rows: childRows("subject_id", "notices", "id", own)},
	{table: "notices", rows: own},
	{table: "notice_languages", rows: own},
}
