"""A few sentences in each of several scripts, written for these tests."""

_TEXTS = {
    "fr": """
        L’enfant dit : « Où est le chat ? »
        Aujourd’hui, l’eau coûte 3,50 € (soit 12 % de plus) !
        M. Durand n’a rien dit… Qu’en penses-tu ?
        Jusqu’à 1 500 personnes – dont « l’élite » – viendront.
    """,
    "hch": """
        Ne tsi p+katixeiya m+k+.
        'Ik+ tuupiri p+yu+nait+ka, y+k+ 'ane.
        T+ri mep+kwi'+ "xaw+ri" 'ena.
        ¿Kename 'ep+tiuku'+kix+?
    """,
    "tr": """
        İyi insanlar İstanbul'a geldi.
        Işık söndü; iki kişi %20 indirim istedi.
        İki kedi "ılık" süt içti.
        Bu ışık iyi mi? İyi!
    """,
    "th": """
        ฉันอ่านหนังสือทุกคืน แต่น้องชายดูโทรทัศน์
        เขาซื้อไข่ 12 ฟอง ที่ตลาดเมื่อปี พ.ศ. 2560
        เด็ก ๆ ชอบเล่น (ฟุตบอล) กับ John ที่สนาม
        แม่บอกว่า "กลับบ้าน" ฉันจึงกลับ
    """,
    "my": """
        ကျွန်မ စာအုပ် ဖတ်တယ်။
        သူက ကြောင်ကို ချစ်တယ်၊ ခွေးကိုလည်း ချစ်တယ်။
        မနက်ဖြန် ၁၀ နာရီမှာ လာပါ။ စောင့်နေမယ်။
        ကျွန်မစာအုပ်ဝယ်တယ် ။
    """,
    "bo": """
        ཆར་པ་འབབ་ཀྱི་འདུག།
        ང་ནང་ལ་ཡོད། ཁོང་ཁྲོམ་ལ་ཕྱིན་སོང་།
        ལོ་༢༠༢༠ལོར་ང་ཚོ་ཡོང་། །ཡག་པོ་བྱུང་།
        ཁྱི་ཆུང་ཆུང་ (Tom) འདུག
    """,
    "zh-TW": """
        我們後天去臺北，你呢？
        他說：「這裡的麵很好吃。」
        皇后在 2020 年買了3台iPhone。
        頭髮乾了嗎？還沒有……
    """,
    "ja": """
        弟は毎晩、図書館で本を読む。
        「雨ですか？」と彼女は聞いた。
        ジョン・スミスは2020年にTokyo Towerへ行った。
        はい。 そうです！
    """,
    "am": """
        ዝናብ ዘነበ፡፡
        እኛ ቤት ነን። እናንተስ?
        ልጁ፡ውሃ፡ጠጣ፣ ከዚያም ተኛ።
        እሷ «እሺ» አለች፡፡
    """,
}
SAMPLES = {code: [x.strip() for x in text.strip().split("\n")] for code, text in _TEXTS.items()}


def pairs_in(text):
    return [tuple(side.strip() for side in line.split("|")) for line in text.strip().split("\n")]


SPANISH = pairs_in("""
    The cat sleeps. | El gato duerme.
    The black cat sleeps. | El gato negro duerme.
    The white cat eats. | El gato blanco come.
    The horse eats. | El caballo come.
    The black horse runs. | El caballo negro corre.
    The white horse sleeps. | El caballo blanco duerme.
    A cat runs. | Un gato corre.
    A horse and a cat. | Un caballo y un gato.
    Close the window. | Cerrar la ventana.
    Close the door. | Cerrar la puerta.
    black | negro
    white | blanco
    cat | gato
    horse | caballo
    window | ventana
    The horse was born. | El caballo nació en 1950.
    The cat was born in 1950. | El gato nació en 1950.
    The horse was born in 1950. | El caballo nació en 1950.
    The cat has five. | El gato tiene 5.
    five | 5
    both | ambos & otros
""")
