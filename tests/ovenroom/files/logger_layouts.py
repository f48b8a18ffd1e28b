"""Small logs in the manner of various makers. Each holds the same three readings of one oven.

They are at 11:30, 12:00 and 12:30 on 14 July 2026 in Berlin, at 180, 180.5 and 179.5 °C.
"""

CLOCKS = ("11:30:00", "12:00:00", "12:30:00")
CELSIUS = (180, 180.5, 179.5)
WANTED = [("o1", f"2026-07-14 {at}", value) for at, value in zip(CLOCKS, CELSIUS, strict=True)]


def log(head, row, foot=""):
    """`row` may use n, the clock t (also utc, and us with AM or PM), s, c, f, k and comma."""
    rows = [
        row.format(
            n=n + 1,
            t=CLOCKS[n],
            utc=("09:30:00", "10:00:00", "10:30:00")[n],
            us=("11:30:00 AM", "12:00:00 PM", "12:30:00 PM")[n],
            s=1800 * n,
            min=30 * n,
            h=n / 2,
            hms=("00:00:00", "00:30:00", "01:00:00")[n],
            unix=1_784_021_400 + 1800 * n,
            c=f"{celsius:.1f}",
            comma=f"{celsius:.1f}".replace(".", ","),
            f=f"{celsius * 1.8 + 32:.1f}",
            k=f"{celsius + 273.15:.2f}",
        )
        for n, celsius in enumerate(CELSIUS)
    ]
    return "\n".join([head, *rows, foot])


GRAPHTEC = (
    "Model,GL840\nStart time,2026-07-14,11:30:00\nEnd time,2026-07-14,12:30:00\nAMP settings\n"
    'CH,Signal name,Input,Range,Filter,Span,,Unit\nCH1,"o1",TEMP,TC_K,Off,500,0,degF\n'
    'CH2,"supply",DC,50V,Off,25,-25,V\nData\nNumber,Date&Time,ms,CH1,CH2,AlarmOut\n'
    "NO.,Time,ms,degF,V,A1234"
)
LABVIEW = (
    "LabVIEW Measurement\t\nDecimal_Separator\t,\nTime_Pref\tRelative\nDate\t2026/07/13\n"
    "Time\t08:00:00,5\n***End_of_Header***\t\n\t\nChannels\t1\t\nSamples\t3\t\nDate\t2026/07/14\t\n"
    "Time\t11:30:00,0000000000000000001\t\nY_Unit_Label\tDeg F\t\nX_Dimension\tTime\t\n"
    "X0\t0,0E+0\t\nDelta_X\t1800,0\t\n***End_of_Header***\t\t\nX_Value\tTemperature\tComment"
)
INFLUX = (
    "#group,false,false,true,true,false,false,true,true\n#default,_result,,,,,,,\n"
    ",result,table,_start,_stop,_time,_value,_field,_measurement"
)
INFLUX_ROW = ",,0,2026-07-01T00:00:00Z,2026-08-01T00:00:00Z,2026-07-14T{utc}Z,{c},temp,ovens"

LAYOUTS = {
    "graphtec": log(GRAPHTEC, "{n},2026/07/14 {t},000,+{f},+24.0,LLLL"),
    "labview": log(LABVIEW, "{s},000000\t{f}"),
    "influx": log(INFLUX, INFLUX_ROW),
    "hioki": log(
        '"File name","A.CSV","V 1.00"\n"Trigger Time","\'26-07-14 11:30:00"\n"Ch","Mode","Range"\n'
        '"CH-1","Tc","2000 C"\n"Time","CH-1[C]","CH-2[V]","Event",',
        "{s}.0,{c},1.5,0,",
    ).replace("'26-", "'2026-"),
    "campbell": log(
        '"TOA5","Lab","CR300","1"\n"TIMESTAMP","RECORD","BattV_Min","T_Avg"\n'
        '"TS","RN","Volts","Deg F"\n"","","Min","Avg"',
        '"2026-07-14 {t}",{n},12.9,{f}',
    ),
    "hobo": log(
        '"Plot Title: A"\n"#","Date Time, GMT-00:00","Temp, °F (LGR S/N: 1)","Host Connected"',
        "{n},07/14/26 {utc},{f},",
    ),
    "hobo connect": log("#,Date-Time (CEST),Temperature (°C),Button", "{n},07/14/2026 {t},{c},"),
    "lascar": log(
        "Logger,Time,Fahrenheit(°F),High Alarm,Humidity(%rh),Dew Point(°F),Serial Number",
        "{n},2026-07-14 {t},{f},400,3.5,40.1",
    ),
    "testo": log(
        "Gerätename: 176 T4;;14.07.2026 13:00:00;Seite 1/1\nStartzeit: 14.07.2026 11:30:00;;Minimum"
        "\nid;Datum/Uhrzeit;K1 [°C]",
        "{n};14.07.2026 {t};{comma}",
        ";Mittelwert;180,0\nAnzahl;;3",
    ),
    "tinytag": log(
        ",Time,1\nS/N,,612345\nType,,TGU-4550\nDescription,,Oven\nProperty,,Temperature",
        "{n},14 Jul 2026 {t},{f} °F",
    ),
    "pico": log('Start: 14/07/2026 11:30:00\n"","Channel 1 Ave. (C)"', '"{hms}","{c}"'),
    "eurotherm": log("Date/Heure\tVoie 2 (E2);Groupe 1;°C", "14/07/26 {t}\t{comma}"),
    "madgetech": log(
        "Device Name:,TC101A\nSerial Number:,R1\nDate,Time,Time Zone,Thermocouple (°C)",
        "7/14/2026,{utc},UTC,{c}",
    ),
    "extech": log(
        "Place\tDate\tTime\tValue\tUnit\tValue\tUnit",
        "{n}\t2026/07/14\t{t}\t0003.1\t%RH\t{f}\tDEGREE F",
    ),
    "yokogawa": log(
        "Model,GX20\nCh,,,0001\nTag,,,Left\nUnit,,,°F\nSampling Data\nDate,Time,sec,Data",
        "2026/07/14,{t},0.000,{f}",
    ),
    "elitech": log(
        "Time Zone:,UTC +00:00\nUnit:,℉\nNo.,Time,Temperature", "{n},2026-07-14 {utc},{f}"
    ),
    "names above units": log(",o1,spare\nTime,°F,V", "2026-07-14 {t},{f},1.0"),
    "unit by a letter": log("Units: K\nTime,Value", "2026-07-14 {t},{k}"),
    "unit in a sentence": log("# All in degrees Fahrenheit\nTime,T1", "2026-07-14 {t},{f}"),
    "unit for the channel": log("T1: °F\nT9: °C\nTime,T1", "2026-07-14 {t},{f}"),
    "unit in the sensor's name": log("time,field,value", "2026-07-14 {t},temp_f,{f}"),
    "unit after in": log("Temperature in F\nTime,Value", "2026-07-14 {t},{f}"),
    "letters that are no units": log(
        "Temperature class (F)\nThermocouple,K\nTime,Temp,Type", "2026-07-14 {t},{c},K"
    ),
    "untitled unit": log("Time,Value", "2026-07-14 {t},{f},F"),
    "zone by region": log("# tz=Europe/London\nTime,Temp", "2026-07-14 {t},{c}")
    .replace("11:30", "10:30")
    .replace("12:", "11:"),
    "zone in a sentence": log("All times are UTC\nTime,Temp", "2026-07-14 {utc},{c}"),
    "zone below the title": log("Time,Temp\nUTC,°C", "2026-07-14 {utc},{c}"),
    "zone in a column": log("Time,UTC offset,Temp", "2026-07-14 {utc},+0,{c}"),
    "PM apart": log("Date Time Temp", "7/14/2026 {us} {c}"),
    "milliseconds since 1970": log("timestamp,temp", "{unix}000,{c}"),
    "calendar": log("Year,Month,Day,Hour,Minute,Second,Temp", "2026,7,14,{t},{c}").replace(
        ":", ","
    ),
    "minutes": log("Started;14.07.2026 11:30\nZeit [min];Temperatur", "{min};{comma}"),
    "hours": log("Start date: 2026-07-14\nStart time: 11:30\nElapsed (h),Temp", "{h},{c}"),
    "times of day": log("Date,2026-07-14\nTime,Temp", "{t},{c}"),
    "summary first": log(
        "Start time,Samples\n2026-07-14 11:30:00,3\nTime,Temp", "2026-07-14 {t},{c}"
    ),
    "counter without a title": log("", "{n},2026-07-14 {t},{c}"),
    "closing line in any language": log("Aika;T (°C)", "14.7.2026 {t};{comma}", "Keskiarvo;180,0"),
    "closing lines": log(
        "Time,Temp", "2026-07-14 {t},{c}", "Max,180.5,at,12:00\n合計,540\nEnd 2026-07-14 12:31,3"
    ),
    "quantities by unit": log("Time,Value,Unit", "2026-07-14 {t},4,%RH\n2026-07-14 {t},{f},°F"),
    "chambers by name": log("Time,Tag,Value", "2026-07-14 {t},o1,{c}\n2026-07-14 {t},o2,200"),
}
