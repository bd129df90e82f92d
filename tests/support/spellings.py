"""Examples that both the server and the screens must read in the same way."""

ALIKE = [
    *(
        ("T0017", typed)
        for typed in ["17", "0017", "T17", "TOO17", "T 0017", "T-00-17", "]C0T0017"]
    ),
    *[("BC-4", "BC4"), ("BC-4", "BC 4"), ("BC-4", "4"), ("T10", "T1O"), ("T10", "1O")],
    *[("0017", "17"), ("IL-2026-0017", "17"), ("1-007", "1-7"), ("1-007", "1007"), ("A.B", "AB")],
]
UNALIKE = [
    *(("T0017", typed) for typed in ["T0018", "T0071", "S0017", "170", "7", "T170", "T1017", "T"]),
    *[("BC-4", "BD-4"), ("1-1", "1-11"), ("A", "B"), ("--", "++"), ("RED", "0"), ("T100", "T1")],
]
ONE_UNIT = [("Medic 13", typed) for typed in ["Medic13", "MEDIC-13", "medic  013", "Medic #13."]]
TWO_UNITS = [("Medic 13", "Medic 130"), ("Medic 13", "Engine 13"), ("Medic 1-13", "Medic 11-3")]

# Invented, in the layout of the AAMVA card design standard.
LICENSE = (
    "@\n\x1e\rANSI 636035080002DL00410268ZI03090021DLDAQD12345678901\nDCSDRILLSON\nDDEN\n"
    "DACROBERT\nDDFN\nDADJAMES\nDBB03041981\nDBC1\nDAG12 DRILL LANE\nDAIGURNEE\nDAJIL\r"
)
