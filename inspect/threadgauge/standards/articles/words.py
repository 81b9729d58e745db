"""The trade's words in English, German, French, Spanish and Russian, as patterns without accents."""

from threadgauge.standards.model import Kind

_ANY = r"[^\W\d_]*"  # the rest of a compound or an inflected word
_THREAD = r"(?:[ -]?(?:hand(?:ed)?|thread(?:ed)?|thd))*"

KINDS = {
    Kind.TAP: rf"(?:(?:screw|nut) )?taps?(?! (?:bolts?|end|drill))|{_ANY}gewindebohrer{_ANY}|gew\.?-?bohrer"
    rf"|{_ANY}gewinde(?:form|furch|dr(?:u|ue)ck)er|thread formers?|tarauds?"
    r"|machos?(?: de| para) (?:roscar|maquina|mano|laminacion)|machuelos?"
    rf"|метчик{_ANY}|раскатник{_ANY}|丝锥",
    Kind.NUT: rf"(?:(?:machine |mach )?screw )?{_ANY}nuts?|nyloc?ks?|nylocs?|nylstop|{_ANY}mutter{_ANY}|{_ANY}ecrous?"
    r"|(?:(?:thread(?:ed)? )?rod|studding) (?:coupl(?:ing|er)|connector)s?|nutserts?|drop-in anchors?|female rod ends?"
    rf"|{_ANY}tuercas?|{_ANY}га[ей]к[аи]?|螺母",
    Kind.BOLT: rf"{_ANY}(?:bolt|screw)s?(?! ?threads?)|scr|studs?|studding|all[ -]?thread|thread(?:ed)? (?:rod|bar)s?"
    rf"|[bfhs]hcs|[bf]hscs|hcs|[fopr]hms|{_ANY}schrauben?|{_ANY}schr|{_ANY}bolzen|gewindest(?:ift|ange)[en]?"
    rf"|{_ANY}spindeln?|husillos?|vis|boulons?|goujons?|tiges? filetees?|tornillos?|pernos?"
    r"|(?:pipe|drain|blanking) plugs?|esparragos?|prisioneros?|bulon(?:es)?|birlos?"
    rf"|(?:varilla|barra)s? roscadas?|болт{_ANY}|винт{_ANY}|шпильк{_ANY}|螺栓|螺钉|螺丝",
}
OF_AN_INTERNAL_THREAD = (
    r"thru(?: all)?|through(?: all)?|(?:tapped |threaded |blind )?holes?|tapped|deep|(?<!nylon )inserts?|female"
    rf"|(?:internal|int)(?! hex)|(?-i:IG)|innengewinde|{_ANY}bohrung(?:en)?|{_ANY}loch|durch(?:gehend|gang)?"
    rf"|gewindeeinsatz|innen|{_ANY}muffen?|gewindeh(?:u|ue)lsen?|manchons?|manguitos?|муфт{_ANY}|внутр{_ANY}|(?-i:ВР)"
    r"|заклепк[аи] резьбов(?:ая|ые)"
    rf"|taraudages?|taraudee?s?|trous?|debouchants?|borgnes?|femelle|interieur|agujeros?|pasante|hembra|interior|отв{_ANY}"
)
OF_AN_EXTERNAL_THREAD = (
    r"external|ext|male|rods?|heads?|hd|countersunk|grub|au(?:ss|ß)engewinde|chc|fhc|btr|th|tete|exterieur|cabeza"
    rf"|exterior|allen|(?-i:AG|НР)|au(?:ss|ß)en|macho|нар(?:ужн{_ANY})?"
)
SIDES = {
    Kind.NUT: r"internal(?! hex)|female|innengewinde|femelle|hembra",
    Kind.BOLT: r"external(?! hex)|male|au(?:ss|ß)engewinde",
}
"""Those of the words above that no class may contradict."""
OF_A_TAP = (
    rf"hss(?:-?(?:e|co|g|pm)\d?)*|(?:spiral|straight) (?:flute[ds]?|point)|^machos?|bottoming"
    rf"|{_ANY}genutet"
)
FORMING = (
    rf"(?:(?:thread|cold|roll)[ -]?)?form(?:ing|er)?(?![ :-]{{0,2}}[A-E]\b)|roll|fluteless|spanlos"
    rf"|{_ANY}gewinde(?:form|furch|dr(?:u|ue)ck)er"
    rf"|(?:a )?refouler|(?:par )?deformation|laminacion|laminador|раскатник{_ANY}|бесстружечн{_ANY}"
)
"""Of a tap: it presses the thread, and is larger than one that cuts."""
FOR_AN_INSERT = (
    r"STI|(?:heli|re|v|baer|power)[ -]?coils?|(?:screw thread|wire(?: thread)?) inserts?|filets? rapportes?"
    r"|draht(?:gewinde)?einsa?e?tz(?:en?)?"
)
A_MALE_END = r"(?:rosca|NPT|BSP[PT]?|\b[GR] ?\d[\d/ ]*\"?) (macho)\b"
A_TAPPED_HOLE = r"drill(?:ed)? (?:and|&) tap|tap(?= thru| through all)|(?<=thru )tap"
SOLD_WITH = (
    r"(?:with|w/|c/w|incl\.?|without|for|mit|m\.|ohne|o\.|f(?:u|ue)r|avec|sans|pour|con|c/|sin|para|с|для) ?"
    rf"(?:(?:\d|two|one|hex|lock|heavy|2h|sechskant-) ?){{0,3}}(?:{KINDS[Kind.NUT]}|{KINDS[Kind.BOLT]})"
)

NO_THREAD = rf"{_ANY}washers?|{_ANY}scheiben?|federring|rondelles?|arandelas?|шайб{_ANY}|dies?"
OTHER_TOOLS = (
    rf"{_ANY}schneideisen|filieres?|terrajas?|плашк{_ANY}|{_ANY}fr(?:a|ae)ser|thread mills?|(?:round|hex|split) dies?"
)
OTHER_SCREWS = (
    r"(?:self[ -]?)?(?:tapping|drilling)(?= screw)|self[ -]?(?:tapp|drill)(?:ing|er)|(?:wood|sheet metal|drywall|lag"
    r"|coach|chipboard|deck) ?screws?|(?:blech|holz|spanplatten|bohr)schrauben?|vis (?:a )?(?:tole|bois)|tire-?fonds?"
    rf"|auto-?(?:taraudeuse|perceuse|roscante|taladrante)s?|rosca ?chapa|tirafondos?|саморез{_ANY}|шуруп{_ANY}"
)

GAUGE = rf"gau?ges?|{_ANY}lehre|calibres?|калибр{_ANY}"
PLUG_GAUGE = rf"{_ANY}lehrdorn|(?:gut|ausschu(?:ss|ß)|gewinde)dorn|tampon(?: filete)?"
RING_GAUGE = rf"{_ANY}lehrring|(?:gut|ausschu(?:ss|ß))ring|bague filetee"
PLUG, RING = "plugs?|пробка", "rings?|gewindering|bague|anillo|кольцо"
SETTING_PLUG = (
    rf"(?:(?:master|truncated) )*(?:set(?:ting)?|master) (?:thread )?plugs?|{_ANY}einstell{_ANY}dorn"
    rf"|tampon(?: filete)? (?:de reglage|etalon)|tampon de ajuste|(?:пробка )?установочн{_ANY}(?: пробка)?"
)
CHECK_PLUG = (
    rf"check plugs?|{_ANY}gegenlehr{_ANY}|{_ANY}pr(?:u|ue)fdorn|rapporteur|contra-?calibre"
    rf"|(?-i:[TZ][TZS]) plug|контрольн{_ANY}|контркалибр{_ANY}"
)
PERHAPS_A_GAUGE = rf"(?-i:[TZ][TZS])|masters?|setting|einstell{_ANY}|etalon|patron|пробка|кольцо"
NO_GO = r"not?[ -]?go|ausschu(?:ss|ß)|n'? ?entre pas|ne passe pas|no[ -]pasa|не|(?-i:LO|HI)"
GO = "go|gut|entre|passe|pasa|пр"

LEFT = (
    rf"l[./]?ht?|left{_THREAD}|li\.?-?gew(?:inde)?|reverse thread(?:ed)?"
    r"|links(?:gew(?:inde)?|gangig|gaengig|schneidend)?"
    rf"|(?:(?:pas |filetage )?a )?gauche|(?:rosca )?(?:a )?iz(?:q(?:uierdas?|uierdo|da)?|da)|лев(?:ая|ый|ой)?"
)
RIGHT = rf"r[./]?h|right{_THREAD}|rechts(?:gew(?:inde)?)?|(?:(?:pas )?a )?droite|(?:rosca )?derechas?|прав(?:ая|ый)"
FINE = (
    r"(?:extra[ -])?fine(?:[ -](?:pitch|thread))?|fein(?:gew(?:inde)?)?|(?:pas|filetage) fin|(?:paso|rosca) fin[ao]"
    rf"|p\. ?fin[ao]?|мелк{_ANY}\.? ?(?:шаг|резьб){_ANY}"
)
COARSE = (
    r"coarse(?:[ -](?:pitch|thread))?|(?:standard|normal) pitch|regelgew(?:inde)?|(?:pas )?gros"
    rf"|(?:paso|rosca) grues[ao]|paso? (?:normal|e?standard?)|(?:крупн|осн){_ANY}\.? ?шаг{_ANY}"
)
A_LEAD = (
    r"(?:double|triple|quad(?:ruple)?|dual|twin|multi(?:ple)?)[ -](?:leads?|threads?)"
    r"|(?<![\w./-])(?<!x )(?:\d*\.\d+|\d\d?(?:/\d\d?)?)(?: ?(?:\"|in|mm))? lead(?![ -]?(?:screw|nut|anchor))"
    r"|(?:lead|helice|ход) ?[=:]? ?(?:\d*\.\d+|\d\d?(?:/\d\d?)?)(?![\d.]|[ -]?[\dx])"
)
"""Several starts, in words that no designation has."""
KNURLED = r"(?<!not )(?<!non-)knurl(?:ed)?|ger(?:a|ae)ndelt|r(?:a|ae)ndel|moletee?s?|moletead[ao]s?"
NOT_QUITE = (
    r"(?:similar|sim\.?|like)(?: to)?|(?:a|ae)hnl(?:ich|\.)?|similaire(?: a)?|flanged?|low[ -](?:head|profile)|thin|jam"
    r"|(?:grade|produktklasse) c|heavy|niedrig(?:e[mr]?)?|embase|tete basse|cabeza baja"
    rf"|flansch{_ANY}|flach{_ANY}mutter{_ANY}|gek(?:u|ue)rzt|cut (?:down )?to(?= \d)|shortened"
    r"|raccourcie?s?|recortad[ao]s?"
)
"""Beside a product standard: the part departs from it."""
HEADS = {
    "countersunk": rf"senk(?:kopf|schr){_ANY}|countersunk|c'?sk|fraisee?s?|avellanad[ao]s?|потайн{_ANY}",
    "button": rf"button|linsen{_ANY}|bombee?s?",
}
"""By the form of product that has such a head. Beside another, the part departs from it."""

UNCOATED = (
    r"plain(?: finish)?|un(?:coated|plated)|(?:not|non)[ -](?:coated|plated)|self[ -]colou?r|black(?:[ -]oxide|ened)"
    r"|blank|br(?:u|ue)niert|unbeschichtet|unverzinkt|brute?s?|brunie?s?|non (?:zinguee?|revetue?)s?|pavonad[ao]s?"
    r"|sin (?:recubrimiento|zincar)|без покрытия"
)
BEFORE_COATING = (
    r"(?:before|prior to|pre)[ -]?(?:plat(?:e|ing)|coat(?:ing)?|galvani[sz]ing)|vor (?:der |dem )?"
    r"(?:beschicht|verzink)(?:ung|en)|avant (?:revetement|traitement|zingage)|antes del? (?:recubrimiento|[cz]incado)"
    r"|(?:до|под) покрыти[яе]"
)
AFTER_COATING = (
    r"(?:after|post)[ -](?:plat(?:e|ing)|coating)|nach (?:der |dem )?(?:beschicht|verzink)(?:ung|en)"
    r"|apres (?:revetement|traitement|zingage)|despues del? (?:recubrimiento|[cz]incado)|после покрытия"
)
HOT_DIP = (
    rf"hot[ -]?(?:dip(?:ped)?[ -]?)?(?:galv{_ANY}|zinc)|hot[ -]?dip(?:ped)?|h\.?d\.?g|t ?zn|fvz|fzv|feuer-?{_ANY}"
    rf"|(?:galva|zingu){_ANY}\.? a chaud|gac|(?:galv|[cz]inca){_ANY}\.? (?:en caliente|por inmersion)|sherard{_ANY}"
    rf"|mech{_ANY}\.? (?:galv{_ANY}|zinc|verz{_ANY})|о?цинк{_ANY}\.? гор(?:яч{_ANY})?|гц"
    rf"|горяч{_ANY}(?: о?цинк{_ANY})?|гор\.? ?(?:о?цинк{_ANY}|оц)|тдц|г/о?ц|f\. ?verz{_ANY}"
    rf"|(?:(?:galva|zing){_ANY} )?au trempe|(?:(?:galv|[cz]inca){_ANY}\.? )?al? fuego"
    rf"|(?:{_ANY}tauch|st(?:u|ue)ck|hei(?:ss|ß)|thermisch|schleuder)[ -]?verz{_ANY}"
)
ELECTROPLATED = (
    rf"ele[ck]tro[ -]?(?:galv|zin[cg]){_ANY}|galv{_ANY}\.? ?(?:verz{_ANY}|zn|electrolitico)|galvanisch|gal ?zn\d*"
)
GALVANIZED = rf"galv{_ANY}"  # hot-dip to some, electroplated to others
COATED = (
    r"(?:(?:yellow|clear|black|bright|blue) )?(?:zinc|nickel|cadmium|cad|chrome|silver)(?:[ -]?(?:nickel|flake))?"
    rf"(?:[ -]?(?:plated?|plating|pltd?|coated|coating))?|{AFTER_COATING}|{_ANY}plated|plating|coated|phosphat{_ANY}"
    rf"|fl ?zn(?:nc|yc|t?l){{0,3}}(?:[/-](?:nc|yc|t?l|tn|c|\d{{3,4}} ?h)\b)*"
    rf"|[by]?zp|[cy]z|zyp?|(?:fe//?|fl)?zn(?:-?ni|fe)?\d*|geomet|dacromet|magni|delta[ -]?(?:tone|protekt|seal)|xylan"
    rf"|{_ANY}verz(?:inkt{_ANY})?|g?vz|vzk|vernickelt{_ANY}|verchromt|{_ANY}chromatiert|{_ANY}beschichtet|zink{_ANY}"
    rf"|zing{_ANY}|nickelee?s?|cadmiee?s?|bichromat{_ANY}|revetue?s?|[cz]incad[ao]s?|niquelad[ao]s?|cromad[ao]s?"
    rf"|bicromatad[ao]s?|fosfatad[ao]s?|tropicalizad[ao]s?|о?цинк{_ANY}|оц|ц\d{{1,2}}(?:\.?хр)?|镀锌"
    r"|(?<![ -]\d)(?-i:[A-H][1-5][A-MP-U])(?!\d)"  # a coating's code in ISO 4042:1999, such as A2K
)

ACROSS_FLATS = r"SW|A/?F|across flats|schl(?:u|ue)sselweite|sur plats?|s/plats?|entre ?caras|под ключ"
COUNT = (
    r"places?|plcs?|pls?|pcs?|pieces?|pack|pk|ea|off|sets?|stk|stck|st(?:u|ue)ck|mal|pces?|fois|uds?|unidades|piezas"
    r"|pzas?|шт"
)
COUNT_FIRST = r"qty|quantity|(?:pack|box|bag|set|lot|boite|sachet|caja|bolsa)(?: of| de)|vpe|menge|qte|cantidad|cant"
DEPTH = rf"deep|depth|dp|tief|(?:gewinde)?tiefe|prof(?:ondeur|undidad)?|глуб{_ANY}"
LENGTH = r"lg|long|length|len|lang|l(?:a|ae)nge|longueur|largo|longitud|длина"
PITCH = r"pitch|steigung|stg|pas(?: de)?|paso|шаг|ш(?=\.)"
FLUTES = r"fl|flts?|flutes?|fluted|(?:span)?nuten|nutig|goujures|ranuras|canales"

BARE_CLASS = (
    r"(?:\b(?:class|classe|clase|cl|(?:toleranz)?klasse|kl|tol(?:erance|eranz)?|кл(?:асс)?(?:\.? ?точн(?:ости)?)?)\.? ?"
    r"(?=[123])|(?:(?<=N[CFS])|(?<=NEF)|(?<=UN))-)([1-5])(?![\w/\"]|[.-]\d| [AB]\b| \d/)(?: fit)?"
)
"""A class without its letter: a tap's of ISO 2857, or an inch fit as it was written before the Unified classes."""
TOLERANCE = r"tol[eé]rances?|toleranz|tolerancia|допуск"
A_TAP_S_STEEL = r"P6[MМ]5\w*|P18"

OF_A_FAMILY = {
    r"^Tr": rf"trapez{_ANY}|трапец{_ANY}",
    r"^[GR]|BS[WF]": rf"whitworth{_ANY}",
    r"^Rc?\d|NPT": rf"taper(?:ed)?|keg(?:el{_ANY})?|konisch{_ANY}|coni(?:que|c[ao])|конич{_ANY}",
}
"""Words that only repeat what a designation of this pattern says."""

_ASME = r"(?:(?:ASME|ANSI)[ /-]?){0,2}B ?"
OF_ANOTHER_FORM = {
    "UNJ|^MJ": r"(?:MIL[ -]?S|(?:SAE[ -]?)?AS)[ -]?8879[A-D]?|ISO ?(?:3161|5855(?:-\d)?)|BS ?4084"
    rf"|{_ASME}1\.15|\"?J\"?[ -](?:form|threads?|profile?)|controlled (?:root radius|radius root)",
    "STI|^EG ": rf"DIN ?8140(?:-\d)?|{_ASME}18\.29\.[12]M?|(?:NASM|MS) ?33537"
    rf"|(?:for|f(?:u|ue)r|pour|para|для) (?:thread(?:ed)? |резьбов{_ANY} )?"
    rf"(?:inserto?s?|(?:gewinde)?einsae?tz(?:en?)?|встав{_ANY})",
    "STUB": rf"{_ASME}1\.8(?!\d)",
    r"ACME-\dC": r"centrali[sz](?:ing|ed)",
}
"""Words and standards that change the limits, unless the designation is of this pattern already."""

MIGHT_CHANGE_THE_LIMITS = (
    # a class, a pitch or a second thread
    r"[1-9][a-h]{1,2}x?|(?:[3-9][a-h]){2}|[4-8](?!x)[^\W\d_]|\d+\.\d+[a-h]|\d[a-h]/\d[a-h]|g?[hl]\d\d?|iso\d|p\d[\d.]*"
    r"|[3-9][e-h]\d|(?:du|oh|rh|gt|il)\d\d?|r[cp]"
    r"|x\.?\d[\d.]*[a-h]?|\+0?\.\d+\w*|\d*tpi|mf?\d{1,2}(?:\.\d)?(?:x.*)?|#?\d+(?:/\d+)?\"?-\d\d(?:un.*)?(?<!18-8)"
    r"|un[jr]?(?:c|f|ef|s).*|npt.*|bs[pwf].*|[gr]\d+/\d.*|tr\d.*|acme|sti|heli-?coil\w*|whitworth|trap[eé]z\w*"
    r"|pitch|steigung|paso|шаг\w*|p/\d+|pf|\D*12[./]9"
    # a hand, or several starts
    r"|l|li|lks|links\w+|[\w-]*starts?|(?!eing)[\w-]*g(?:ä|a|ae)ngig\w*|[\d-]*gg|filets|entradas|[\w-]*заход\w*"
    r"|\w+-?lead|fein(?:gew|st)\w*|fin[ao]?|\w+-?fine|лев\w+|л|pag|mj|fg|mf|f\.?-?gew\w*|stub|\w*-?coils?"
    # a tap of a serial set that does not cut to size
    r"|(?:vor|mittel)schneider|[eé]baucheur|interm[eé]diaire|desbaste|serial|rougher|чернов\w+"
    # an interference fit, or a property class that is marked for galvanizing
    r"|s[kn][46]|[23][rpn](?:\(\d\))?|1[02]z|nc-?5\w*"
    # a thread that is cut otherwise
    r"|(?:over|under)-?(?:sized?|tapped|cut)|o/s|(?:ü|ue|unt|auf)\w*ma(?:ss|ß)|surcot\w+|sobremedida|os|mod|modified"
    r"|special|sp[eé]ciale?|especial|sonder\w*|taper(?:ed)?|keg(?:el\w*)?|coni(?:que|c[ao])|cónic[ao]|trilobular"
    r"|taptite|\w*furchend\w*|interference|anodi[sz]ed|ptfe|teflon|painted|мелк\w+|конич\w+"
)
"""Whole words that no fact accounts for, as they were written."""
