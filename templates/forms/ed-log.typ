#import "logs.typ": *
#show: form.with("Emergency Department Log")

#fields(("Date", data.date), ("Time", data.time), ("Fire department", data.department), columns: (1fr, 1fr, 2fr))
#fields(("Type of incident", data.description), ("Callback number", data.callback))
#fields(("ECRN", none), ("ER physician", none), ("Lead hospital", data.lead), columns: (1fr, 1fr, 2fr))

= Scale
#scales

#text(size: 9.5pt)[Small scale: the field calls the closest appropriate hospital. Any larger: the field calls only the Resource Hospital, whose ECRN asks the area's hospitals what they can take.]

= Estimated patients
#estimates("Black")

= Closest hospitals, in order of proximity, and ability to receive patients
#hospital-grid

#outcome

#reminders(
  signed-by: "ECRN",
  [In a small scale incident, help with disbursement if the caller asks.],
  [In a larger one, call the caller's closest hospitals *first*, and pass their numbers back to the field. Remind them that ambulances will give no radio report.],
  [For help, call the RHCC: #data.rhcc_phones.],
  [At All Clear, tell each receiving hospital how many were sent to it.],
  [Within #data.days days, fax this form and the After-Action Report to the EMS Coordinator.],
)
#transports

#if data.legs != () {
  heading[Transfers and dispositions]
  set text(size: 9.5pt)
  table(
    columns: (1fr, 1fr, 1fr, 0.9fr, 0.85in, 0.85in, 1.6fr),
    table.header[*Tag and acuity*][*From*][*To*][*By*][*Left*][*Arrived*][*Disposition there*],
    ..data.legs.flatten().map(value => table.cell(breakable: false, value)),
  )
}
