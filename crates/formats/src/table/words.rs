//! What the labels of rows and the headings of columns say, in the common languages.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::name::folded;

/// What a word tells about the row or the column that it names.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Sense {
    /// A sum.
    Total,
    /// Any other statistic.
    Statistic,
    /// A statistic, or else a name: Max is a person too, and SD a state.
    Perhaps,
    /// It goes with the name of a statistic, and means little alone.
    Filler,
    /// A point in time.
    Date,
    /// A unit of the calendar or the clock.
    Calendar,
    /// The name of a month or a weekday.
    Season,
    /// An identifier.
    Id,
    /// It may count the rows, and may be a measurement.
    Counter,
    /// A thing of which a table may have a numbered row for each.
    Entity,
}

const VOCABULARY: [(Sense, &str); 10] = [
    (
        Sense::Total,
        "total totals subtotal subtotals grandtotal sum sums summe zwischensumme gesamt \
         gesamtsumme gesamtergebnis insgesamt totale totali totaux somme somma suma soma totaal \
         totalt summa razem ogółem celkem yhteensä összesen toplam итого всего сумма 合计 总计 \
         小计 合計 総計 小計 總計 합계 총계",
    ),
    (
        Sense::Statistic,
        "mean means average averages avg median std stdev stddev stdevp stdevs stdv stderr \
         deviation variance count minimum maximum percentile quartile quantile skewness kurtosis \
         mittelwert durchschnitt standardabweichung stabw stdabw varianz anzahl moyenne médiane \
         écarttype ecarttype promedio mediana desviación desviacion desvest varianza mínimo \
         máximo recuento média desvio desvpad variância deviazione devst minimo massimo \
         gemiddelde standaardafwijking standaarddeviatie medelvärde standardavvikelse średnia \
         odchylenie průměr keskiarvo ortalama среднее медиана отклонение дисперсия минимум \
         максимум 平均 平均值 平均値 均值 标准差 標準差 標準偏差 方差 分散 中位数 中央値 最小值 \
         最大值 最小値 最大値 평균 표준편차",
    ),
    (
        Sense::Perhaps,
        "min max sd se sem var cv iqr n mode range media mittel sigma skew kurt qu ø μ σ мин макс",
    ),
    (
        Sense::Filler,
        "grand sub overall all standard st dev error err sample population pop arithmetic value \
         values of the général general sous estándar estandar típica padrão standardowe \
         стандартное s p 1st 3rd",
    ),
    (
        Sense::Date,
        "date dates datetime timestamp datum zeitstempel fecha дата 日期 日付 yyyymm yyyymmdd \
         yymmdd yymm yyyyww yyyy yearmonth unixtime year",
    ),
    (
        Sense::Calendar,
        "quarter month week day hour weekday yr fy ym epoch jahr quartal monat woche année \
         annee mois semaine año ano anno mes mês mese semana jaar maand год месяц 年 月 年月 年份",
    ),
    (
        Sense::Season,
        "jan feb mar apr may jun jul aug sep oct nov dec january february march april june july \
         august september october november december mon tue wed thu fri sat sun",
    ),
    (Sense::Id, "id uid uuid sku ean zip zipcode postcode plz code key identifier rowid 编号"),
    (
        Sense::Counter,
        "time t kw period index idx no nr num number nummer row obs observation sample scenario \
         unnamed data serial unix ts zeit tag jour día 序号",
    ),
    (
        Sense::Entity,
        "store shop branch site plant customer client account order invoice product item article \
         batch lot run trial case record subject patient employee filiale kunde artikel",
    ),
];

static SENSES: LazyLock<HashMap<&str, Vec<Sense>>> = LazyLock::new(|| {
    let mut senses: HashMap<_, Vec<_>> = HashMap::new();
    for (sense, words) in VOCABULARY {
        words.split_whitespace().for_each(|word| senses.entry(word).or_default().push(sense));
    }
    senses
});

/// A label or a heading as its words, without case, punctuation or what stands in brackets.
#[derive(Debug)]
pub(super) struct Words(Vec<String>);

impl Words {
    pub(super) fn of(text: &str) -> Self {
        const LONGEST: usize = 80;
        if text.len() > LONGEST {
            return Self(Vec::new());
        }
        let text = text.split(['(', '[']).find(|part| !part.is_empty()).unwrap_or_default();
        let (mut spaced, mut after_lower) = (String::new(), false);
        for c in text.chars() {
            spaced.extend((after_lower && c.is_uppercase()).then_some(' '));
            spaced.push(c);
            after_lower = c.is_lowercase();
        }
        let spaced = folded(&spaced);
        let words = spaced.split(|c: char| !c.is_alphanumeric());
        let words: Vec<_> = words.filter(|word| !word.is_empty()).map(str::to_owned).collect();
        // `S.D.`, `St Dev` and `écart-type` are one word each.
        let joined = words.concat();
        Self(if SENSES.contains_key(joined.as_str()) { vec![joined] } else { words })
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn any(&self, senses: &[Sense]) -> bool {
        self.0.iter().any(|word| means(word, senses))
    }

    /// Whether there are words, and each has one of these senses.
    pub(super) fn all(&self, senses: &[Sense]) -> bool {
        self.all_or(senses, &[])
    }

    /// Whether there are words, and each has one of these senses or is one of `others`.
    pub(super) fn all_or(&self, senses: &[Sense], others: &[&str]) -> bool {
        let fits = |word: &String| means(word, senses) || others.contains(&word.as_str());
        !self.0.is_empty() && self.0.iter().all(fits)
    }

    pub(super) fn has(&self, wanted: &[&str]) -> bool {
        self.0.iter().any(|word| wanted.contains(&word.as_str()))
    }

    pub(super) fn starts_with(&self, word: &str) -> bool {
        self.0.first().is_some_and(|first| first == word)
    }

    pub(super) fn ends_in(&self, sense: Sense) -> bool {
        self.0.last().is_some_and(|last| means(last, &[sense]))
    }

    /// Whether the words name a statistic and nothing else, as `Std. Dev.` and `Grand total` do.
    pub(super) fn is_statistic(&self) -> bool {
        use Sense::{Filler, Perhaps, Statistic, Total};
        self.any(&[Total, Statistic]) && self.all(&[Total, Statistic, Perhaps, Filler])
    }
}

fn means(word: &str, senses: &[Sense]) -> bool {
    SENSES.get(word).is_some_and(|known| known.iter().any(|sense| senses.contains(sense)))
}
