"""What the words in a logger's titles and remarks stand for, in the usual languages."""

import re

from ovenroom.files.sheets import headers


class Words:
    """A kind of word, as patterns without accents. East Asian ones may stand within a word."""

    def __init__(self, patterns: str, east_asian: str = "") -> None:
        self._pattern = re.compile("|".join(patterns.split()))
        self._within = east_asian.split()

    def any_in(self, text: str) -> bool:
        if any(word in text for word in self._within):
            return True
        return any(map(self._pattern.fullmatch, headers.split(text[:200])))

    def are_all_of(self, text: str) -> bool:
        words = headers.split(text[:200])
        if text in self._within:
            return True
        return bool(words) and all(map(self._pattern.fullmatch, words))


TIME = Words(
    r"(date|time|stamp)+(utc|gmt) (utc|gmt)(date|time|stamp)+ "
    r"time timestamp date datetime \w*zeit datum zeitstempel zeitpunkt epoch utc unix\w* heure "
    "horodatage temps fecha hora tiempo data ora tempo tijd tid dato aika czas cas ido время дата",
    "時刻 日時 日付 時間 时间 日期 시간 날짜 일시",
)
ELAPSED = Words(
    r"elapsed relative rel runtime uptime duration \w*dauer laufzeit verstrichen\w* ecoule duree "
    "transcurrido trascorso",
    "経過 经过 경과",
)
START = Words(
    r"start\w* trigger\w* beg[iau]n\w* commenc\w* gestartet begonnen "
    r"acquisition anfang \w*beginn debut inicio inizio начало",
    "開始 开始 トリガ 시작",
)
NOT_THE_START = Words(
    r"end\w* stop\w* finish\w* fin fine last export\w* print\w* creat\w* sav\w* modif\w* "
    r"[ck]alib\w* download\w* report\w* erstellt gedruckt due expir\w*",
    "終了 结束",
)
ZONE = Words(
    r"timezone tz zeitzone fuseau huso fuso tijdzone tidszon\w* aikavyohyke strefa пояс",
    "タイムゾーン 时区 時區 시간대",
)
UNIT = Words(
    r"units? uom \w*einheit(en)? unites? unidad(es|e)? unita eenheid enhe[dt] jednotka jednostka "
    "yksikko scale единиц[аы]",
    "単位 单位 單位 단위",
)
TEMPERATURE = Words(
    r"temp \w*temperatu+r[ea]?s? teplota lampotila homerseklet температура", "温度 溫度 온도"
)
MEASURED = Words("pv actual ist istwert value reading messwert wert valeur valor valore")
_SET = (
    r"set\w* sp sv soll\w* target consigne consigna impostat[ao] programad[ao] zadan[aey] "
    r"borvarde уставка задани[ея] заданная limit limite grenz\w* cutout cutoff threshold"
)
SETPOINT = Words(_SET, "設定 设定 설정")
NOT_THE_OVEN = Words(
    rf"{_SET} ambient room raum\w* umgebung\w* dew\w* taupunkt rosee cjc junction",
    "設定 设定 설정 露点",
)
OF_THE_LOGGER = Words(r"ptemp panel internal intern\w* board cpu cj")
THERMOCOUPLE = Words(
    r"tc typ[eo]? tipo thermocouples? thermoelement\w* termo[ck]oppia termopar\w* термопара",
    "熱電対 热电偶 열전대",
)
EXTREME = Words("min max minimum maximum")
OTHER_QUANTITY = Words(
    r"humid\w* rh \w*feuchte?\w* humedad umidita batt\w* volt\w* spannung pressure druck power "
    r"rssi alarm wilgotnosc vlhkost влажность",
    "湿度 습도",
)
DIFFERENCE = Words(
    r"deviations? diff difference differential differenz \w*differenz \w*abweichung delta δt? "
    r"offset error rise drift gradient slope rate spread stddev stdev std sd uncertainty "
    r"tolerance uniformity ecart desviacion diferencia desvio diferenca scostamento deviazione "
    r"differenza afwijking verschil avvikelse odchylka отклонение разность",
    "偏差 温差 温度差 溫差 誤差 误差 편차",
)
COUNTER = Words(
    "index idx row no nr num number numero nummer n record records rec recno rn scan sweep sample "
    "seq sequence count counter id lfd",
    "番号 序号 번호",
)
SENSOR = Words(
    r"entity sensor\w* channel chan ch kanal canal canale voie capteur sonde sonda fuhler probe "
    r"messstelle tag tagname field measurement parameter variable quantity \w*grosse größe "
    r"messgröße grandeur metric series signal topic device gerat location point item",
    "センサ センサー チャンネル 通道 传感器 센서 채널",
)
EVENT = Words(
    r"events? ereignis\w* evenement evento notes? comments? kommentar remarks? bemerkung\w* host "
    "connected button coupler stopped started end message marker annotations?"
)
STATUS = Words(
    r"state status zustand etat estado stato reason alarms? alm quality flag mode door heater "
    r"relay operator user by day weekday shift phase step segment program\w* raw"
)
STATISTIC = Words(
    r"totals? totale totaal totalt sum summe somme suma somma gesamt\w* count anzahl mean average "
    r"avg mittel\w* durchschnitt moyenne media medio promedio gemiddelde? prumer srednia medel\w* "
    r"median\w* min max minim\w* maxim\w* massimo std\w* sd deviation standardabw\w* ecart mkt "
    r"statisti\w* summary celkem razem итого среднее",
    "合計 合计 总计 平均 最大 最小 最高 最低 합계 평균 최대 최소",
)
