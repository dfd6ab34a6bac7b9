<?xml version="1.0" encoding="UTF-8"?>
<!-- Sumac's demo wiki. Every article is model-written; the ids and timestamps are made up. -->
<mediawiki xmlns="http://www.mediawiki.org/xml/export-0.11/" version="0.11" xml:lang="en">
  <siteinfo>
    <sitename>Sumac demo wiki (model-written)</sitename>
    <dbname>demowiki</dbname>
    <case>first-letter</case>
    <namespaces>
      <namespace key="0" case="first-letter" />
      <namespace key="6" case="first-letter">File</namespace>
      <namespace key="10" case="first-letter">Template</namespace>
      <namespace key="14" case="first-letter">Category</namespace>
    </namespaces>
  </siteinfo>
  <page>
    <title>Main Page</title>
    <ns>0</ns>
    <id>1</id>
    <revision>
      <id>1045</id>
      <timestamp>2023-10-04T02:43:15Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">This is the '''Sumac demo wiki''', a small encyclopedia for trying out search. Every article in it was written by a language model. Its revision numbers and dates are made up, so check a fact elsewhere before you rely on it.

== People ==
Start with [[Ada Lovelace]], [[Alan Turing]], [[Grace Hopper]], [[Albert Einstein]] or [[Marie Curie]].

== Places ==
Visit [[London]], [[Zürich]], [[Istanbul]], [[Kyoto]] or [[Mount Everest]].

== Data structures and search ==
A [[search engine]] keeps an [[inverted index]]. This one builds it from [[augmented tree]]s, and takes its name from a shrub, the [[sumac]]. The word [[tree]] has several meanings.</text>
    </revision>
  </page>
  <page>
    <title>Ada Lovelace</title>
    <ns>0</ns>
    <id>2</id>
    <revision>
      <id>1026</id>
      <timestamp>2022-04-14T16:07:47Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">{{Infobox person
| name = Ada Lovelace
| birth_date = {{birth date|1815|12|10|df=y}}
| birth_place = [[London]], England
| death_date = {{death date and age|1852|11|27|1815|12|10|df=y}}
| known_for = Notes on the [[Analytical Engine]]
}}
'''Augusta Ada King, Countess of Lovelace''' (10 December 1815 – 27 November 1852) was an English mathematician and writer. She is often called the first computer programmer, for her notes on [[Charles Babbage]]'s [[Analytical Engine]].

== Life ==
She was the daughter of the poet Lord Byron, who left England when she was a few months old. Her mother had her taught mathematics, and she met Babbage in [[London]] in 1833.

== The notes ==
In 1843 she published a translation of Luigi Menabrea's paper on the engine, with notes much longer than the paper. The last sets out an [[algorithm]] for the Bernoulli numbers. She also saw that such a machine could work on symbols of any kind, and might even compose music.

[[Category:1815 births]]
[[Category:1852 deaths]]
[[Category:Mathematicians]]
[[Category:Computer pioneers]]
[[Category:Women in science]]</text>
    </revision>
  </page>
  <page>
    <title>Charles Babbage</title>
    <ns>0</ns>
    <id>3</id>
    <revision>
      <id>1051</id>
      <timestamp>2024-05-11T16:10:24Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Charles Babbage''' (26 December 1791 – 18 October 1871) was an English mathematician and inventor who designed the first general-purpose computer, the [[Analytical Engine]].

== Engines ==
Errors in printed mathematical tables led him to design the Difference Engine, which was to compute and print them by machinery. Neither engine was finished in his lifetime. The Science Museum in [[London]] completed the calculating part of his second Difference Engine in 1991, and it worked.

== Career ==
From 1828 to 1839 he was Lucasian Professor at [[Cambridge]], a chair once held by [[Isaac Newton]]. [[Ada Lovelace]] was his friend and the best interpreter of his work.

[[Category:1791 births]]
[[Category:1871 deaths]]
[[Category:Mathematicians]]
[[Category:Computer pioneers]]</text>
    </revision>
  </page>
  <page>
    <title>Alan Turing</title>
    <ns>0</ns>
    <id>4</id>
    <revision>
      <id>1004</id>
      <timestamp>2021-05-31T00:29:49Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">{{Infobox scientist
| name = Alan Turing
| birth_date = {{birth date|1912|6|23|df=y}}
| birth_place = [[London]], England
| death_date = {{death date and age|1954|6|7|1912|6|23|df=y}}
| fields = {{hlist|Logic|Cryptanalysis|Computer science}}
}}
'''Alan Mathison Turing''' (23 June 1912 – 7 June 1954) was an English mathematician and a founder of computer science. His [[Turing machine]] gave a precise meaning to the idea of an [[algorithm]].

== Work ==
He studied at [[Cambridge]] and took his doctorate at [[Princeton, New Jersey|Princeton]]. During the Second World War he worked at [[Bletchley Park]] on breaking the Enigma cipher. In 1950 he proposed the imitation game, now called the Turing test, as a way to ask whether machines can think.

== Prosecution and pardon ==
In 1952 he was convicted for homosexual acts, which were then a crime in Britain. He died of cyanide poisoning two years later, and received a royal pardon in 2013.

[[Category:1912 births]]
[[Category:1954 deaths]]
[[Category:Mathematicians]]
[[Category:Computer pioneers]]</text>
    </revision>
  </page>
  <page>
    <title>Grace Hopper</title>
    <ns>0</ns>
    <id>5</id>
    <revision>
      <id>1012</id>
      <timestamp>2021-08-14T01:14:27Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Grace Brewster Hopper''' (December 9, 1906 – January 1, 1992) was an American computer scientist and naval officer who pioneered the [[compiler]].

== Career ==
Born in [[New York City]], she earned a doctorate in mathematics at Yale in 1934. She joined the Naval Reserve during the Second World War and programmed the Harvard Mark I computer. She retired from the Navy in 1986 as a rear admiral.

== Programming languages ==
Hopper held that programs should be written in words close to English. Her language FLOW-MATIC was a main source of COBOL.

[[Category:1906 births]]
[[Category:1992 deaths]]
[[Category:Computer pioneers]]
[[Category:Women in science]]</text>
    </revision>
  </page>
  <page>
    <title>Albert Einstein</title>
    <ns>0</ns>
    <id>6</id>
    <revision>
      <id>1070</id>
      <timestamp>2025-07-23T22:15:30Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">{{Infobox scientist
| name = Albert Einstein
| birth_date = {{birth date|1879|3|14|df=y}}
| birth_place = Ulm, Germany
| death_date = {{death date and age|1955|4|18|1879|3|14|df=y}}
| death_place = [[Princeton, New Jersey]]
| awards = Nobel Prize in Physics (1921)
}}
'''Albert Einstein''' (14 March 1879 – 18 April 1955) was a German-born theoretical physicist who developed the [[theory of relativity]].

== The year 1905 ==
After studying in [[Zürich]] he worked at the patent office in Bern. In 1905 he published papers on the photoelectric effect, Brownian motion, special relativity, and the equivalence of mass and energy. The first of these was the work named in his Nobel Prize.

== Later life ==
Einstein's general theory of 1915 replaced [[Isaac Newton]]'s account of gravity. He left Germany for good when the Nazis came to power in 1933, and settled in [[Princeton, New Jersey|Princeton]], where [[Kurt Gödel]] became a close friend.

[[Category:1879 births]]
[[Category:1955 deaths]]
[[Category:Physicists]]
[[Category:Nobel laureates]]</text>
    </revision>
  </page>
  <page>
    <title>Marie Curie</title>
    <ns>0</ns>
    <id>7</id>
    <revision>
      <id>1018</id>
      <timestamp>2021-10-20T10:50:41Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Marie Skłodowska-Curie''' (7 November 1867 – 4 July 1934) was a Polish and French physicist and chemist who pioneered the study of [[radioactivity]].

== Life ==
She was born in [[Warsaw]] and moved to [[Paris]] in 1891 to study. With her husband Pierre Curie she discovered the elements polonium and radium in 1898. In the First World War she organised mobile X-ray units for field hospitals.

== Honours ==
She was the first woman to win a Nobel Prize, and the first person to win two: for physics in 1903 and for chemistry in 1911.

[[Category:1867 births]]
[[Category:1934 deaths]]
[[Category:Physicists]]
[[Category:Nobel laureates]]
[[Category:Women in science]]</text>
    </revision>
  </page>
  <page>
    <title>Isaac Newton</title>
    <ns>0</ns>
    <id>8</id>
    <revision>
      <id>1049</id>
      <timestamp>2024-02-11T03:44:31Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Isaac Newton''' (1643–1727) was an English mathematician and physicist. His ''Principia'' of 1687 stated the laws of motion and of universal gravitation.

== Work ==
At [[Cambridge]] he developed calculus, which [[Gottfried Wilhelm Leibniz]] invented independently. He showed with prisms that white light is a mixture of colours, and built a reflecting telescope in 1668.

== Later life ==
In 1696 he moved to [[London]] to work at the Royal Mint. He was president of the Royal Society from 1703 until his death.

[[Category:1643 births]]
[[Category:1727 deaths]]
[[Category:Mathematicians]]
[[Category:Physicists]]</text>
    </revision>
  </page>
  <page>
    <title>Gottfried Wilhelm Leibniz</title>
    <ns>0</ns>
    <id>9</id>
    <revision>
      <id>1083</id>
      <timestamp>2025-12-16T15:49:25Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Gottfried Wilhelm Leibniz''' (1 July 1646 – 14 November 1716) was a German philosopher and mathematician. He invented calculus independently of [[Isaac Newton]], and it is his notation that is used today.

== Calculation ==
During his years in [[Paris]] he worked on a calculating machine that could multiply and divide. In 1703 he described arithmetic with [[binary number]]s. He hoped for a language so exact that disputes could be settled by calculation.

[[Category:1646 births]]
[[Category:1716 deaths]]
[[Category:Mathematicians]]
[[Category:Logicians]]</text>
    </revision>
  </page>
  <page>
    <title>Leonhard Euler</title>
    <ns>0</ns>
    <id>10</id>
    <revision>
      <id>1006</id>
      <timestamp>2021-06-30T04:42:47Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Leonhard Euler''' (15 April 1707 – 18 September 1783) was a Swiss mathematician, among the most prolific in history. He was born in Basel and worked in Saint Petersburg and Berlin.

== Work ==
His proof that no walk crosses each of the seven bridges of Königsberg exactly once began the study of [[Graph (data structure)|graphs]]. He made the notation &lt;math&gt;f(x)&lt;/math&gt; for a function common, and advanced the theory of [[prime number]]s. He went on publishing after he had become almost blind.

[[Category:1707 births]]
[[Category:1783 deaths]]
[[Category:Mathematicians]]</text>
    </revision>
  </page>
  <page>
    <title>Carl Friedrich Gauss</title>
    <ns>0</ns>
    <id>11</id>
    <revision>
      <id>1066</id>
      <timestamp>2025-04-26T13:09:03Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Carl Friedrich Gauss''' ({{lang-de|Gauß}}; 30 April 1777 – 23 February 1855) was a German mathematician and astronomer. He directed the observatory at [[Göttingen]] from 1807 until his death.

== Work ==
In 1796 he showed that a regular polygon of seventeen sides can be constructed with ruler and compass. His ''Disquisitiones Arithmeticae'' of 1801 organised number theory, including the study of [[prime number]]s. In the same year his calculation of the orbit of Ceres let astronomers find it again.

[[Category:1777 births]]
[[Category:1855 deaths]]
[[Category:Mathematicians]]
[[Category:Astronomers]]</text>
    </revision>
  </page>
  <page>
    <title>Emmy Noether</title>
    <ns>0</ns>
    <id>12</id>
    <revision>
      <id>1033</id>
      <timestamp>2022-10-30T01:03:24Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Amalie Emmy Noether''' (23 March 1882 – 14 April 1935) was a German mathematician and a founder of modern abstract algebra.

== Noether's theorem ==
She came to [[Göttingen]] in 1915 and worked on problems raised by the [[theory of relativity]]. Her theorem of 1918 ties each continuous symmetry of a physical system to a conserved quantity, such as energy.

== Exile ==
Dismissed by the Nazi government in 1933 because she was Jewish, she moved to Bryn Mawr College in the United States. [[Albert Einstein]] wrote a tribute to her after her death.

[[Category:1882 births]]
[[Category:1935 deaths]]
[[Category:Mathematicians]]
[[Category:Women in science]]</text>
    </revision>
  </page>
  <page>
    <title>Kurt Gödel</title>
    <ns>0</ns>
    <id>13</id>
    <revision>
      <id>1001</id>
      <timestamp>2021-04-27T11:52:45Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Kurt Gödel''' (28 April 1906 – 14 January 1978) was a logician, born in Brno and educated in Vienna.

== Incompleteness ==
In 1931 he proved that any consistent formal system that can express arithmetic, and whose axioms an [[algorithm]] can list, has statements that it can neither prove nor refute. The result shaped [[Alan Turing]]'s work on computability.

== Princeton ==
From 1940 he lived in [[Princeton, New Jersey|Princeton]], where he often walked home with [[Albert Einstein]].

[[Category:1906 births]]
[[Category:1978 deaths]]
[[Category:Mathematicians]]
[[Category:Logicians]]</text>
    </revision>
  </page>
  <page>
    <title>John von Neumann</title>
    <ns>0</ns>
    <id>14</id>
    <revision>
      <id>1016</id>
      <timestamp>2021-09-25T00:41:25Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''John von Neumann''' (December 28, 1903 – February 8, 1957) was a Hungarian and American mathematician. Born in Budapest, he joined the Institute for Advanced Study in [[Princeton, New Jersey|Princeton]] in 1933.

== Work ==
He gave quantum mechanics a rigorous mathematical form and was a founder of game theory. His report of 1945 on the EDVAC described a computer that keeps its program in the same memory as its data. He devised [[merge sort]] in the same year.

[[Category:1903 births]]
[[Category:1957 deaths]]
[[Category:Mathematicians]]
[[Category:Computer pioneers]]</text>
    </revision>
  </page>
  <page>
    <title>Claude Shannon</title>
    <ns>0</ns>
    <id>15</id>
    <revision>
      <id>1059</id>
      <timestamp>2024-09-09T06:57:57Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Claude Elwood Shannon''' (April 30, 1916 – February 24, 2001) was an American mathematician and engineer who founded information theory.

== Work ==
His master's thesis of 1937 showed that the algebra of [[George Boole]] describes switching circuits. At Bell Labs in 1948 he published "A Mathematical Theory of Communication", which measures information in [[Binary number|bits]] and sets the limits of [[data compression]].

== Pastimes ==
He juggled, rode a unicycle, and built a mechanical mouse that learned its way through a maze.

[[Category:1916 births]]
[[Category:2001 deaths]]
[[Category:Mathematicians]]
[[Category:Computer pioneers]]</text>
    </revision>
  </page>
  <page>
    <title>George Boole</title>
    <ns>0</ns>
    <id>16</id>
    <revision>
      <id>1054</id>
      <timestamp>2024-07-23T05:10:33Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''George Boole''' (2 November 1815 – 8 December 1864) was a largely self-taught English mathematician. He was the first professor of mathematics at Queen's College in Cork, Ireland.

== Boolean algebra ==
''The Laws of Thought'' (1854) treats logic as a kind of algebra. [[Claude Shannon]] later applied it to circuits, and the operators AND, OR and NOT of a [[search engine]] are called Boolean after him.

[[Category:1815 births]]
[[Category:1864 deaths]]
[[Category:Mathematicians]]
[[Category:Logicians]]</text>
    </revision>
  </page>
  <page>
    <title>Edsger Dijkstra</title>
    <ns>0</ns>
    <id>17</id>
    <revision>
      <id>1011</id>
      <timestamp>2021-08-06T00:47:52Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Edsger Wybe Dijkstra''' (11 May 1930 – 6 August 2002) was a Dutch computer scientist. He received the Turing Award in 1972.

== Work ==
In 1956, in Amsterdam, he devised [[Dijkstra's algorithm]] for shortest paths. He helped write the first [[compiler]] for ALGOL 60, introduced the semaphore for coordinating concurrent processes, and argued for structured programming against the ''go to'' statement.

[[Category:1930 births]]
[[Category:2002 deaths]]
[[Category:Computer scientists]]</text>
    </revision>
  </page>
  <page>
    <title>Donald Knuth</title>
    <ns>0</ns>
    <id>18</id>
    <revision>
      <id>1036</id>
      <timestamp>2023-01-18T17:08:02Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Donald Ervin Knuth''' (born January 10, 1938) is an American computer scientist, long a professor at Stanford University. He received the Turing Award in 1974.

== Work ==
''The Art of Computer Programming'', whose first volume appeared in 1968, analyses [[algorithm]]s in great detail. Its third volume covers sorting and searching, from [[quicksort]] to the [[hash table]]. Unhappy with how the books were typeset, he wrote the typesetting system TeX.

[[Category:1938 births]]
[[Category:Computer scientists]]</text>
    </revision>
  </page>
  <page>
    <title>Karen Spärck Jones</title>
    <ns>0</ns>
    <id>19</id>
    <revision>
      <id>1017</id>
      <timestamp>2021-10-09T20:03:09Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Karen Spärck Jones''' (26 August 1935 – 4 April 2007) was a British computer scientist who worked at [[Cambridge]] on language and information retrieval.

== Inverse document frequency ==
In 1972 she proposed that a word should count for more in a search the fewer documents contain it. This weight is part of [[tf–idf]] and of [[Okapi BM25]], which grew out of her work with Stephen Robertson.

[[Category:1935 births]]
[[Category:2007 deaths]]
[[Category:Computer scientists]]
[[Category:Women in science]]</text>
    </revision>
  </page>
  <page>
    <title>Srinivasa Ramanujan</title>
    <ns>0</ns>
    <id>20</id>
    <revision>
      <id>1073</id>
      <timestamp>2025-09-09T01:03:40Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Srinivasa Ramanujan''' (22 December 1887 – 26 April 1920) was an Indian mathematician. With little formal training he found thousands of results on infinite series, continued fractions and partitions.

== Cambridge ==
A letter that he sent from Madras to G. H. Hardy in 1913 brought him to [[Cambridge]] the next year. He was elected to the Royal Society in 1918, returned to India in poor health, and died at the age of 32.

[[Category:1887 births]]
[[Category:1920 deaths]]
[[Category:Mathematicians]]</text>
    </revision>
  </page>
  <page>
    <title>Charles Darwin</title>
    <ns>0</ns>
    <id>21</id>
    <revision>
      <id>1057</id>
      <timestamp>2024-08-11T22:26:42Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Charles Robert Darwin''' (12 February 1809 – 19 April 1882) was an English naturalist who explained evolution by natural selection.

== The voyage ==
After studying at Edinburgh and [[Cambridge]] he sailed round the world on {{HMS|Beagle}} from 1831 to 1836, visiting the [[Galápagos Islands]] and [[Sydney]].

== On the Origin of Species ==
His book of 1859 argues that all species descend from common ancestors. Its only illustration is a branching diagram of descent, like a [[tree]].

[[Category:1809 births]]
[[Category:1882 deaths]]
[[Category:Naturalists]]</text>
    </revision>
  </page>
  <page>
    <title>London</title>
    <ns>0</ns>
    <id>22</id>
    <revision>
      <id>1007</id>
      <timestamp>2021-07-03T15:35:55Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">{{Infobox settlement
| name = London
| country = {{GBR}}
| river = Thames
| coordinates = {{coord|51|30|26|N|0|7|39|W|display=inline,title}}
}}
'''London''' is the capital and largest city of England and the United Kingdom. It stands on the River Thames.

== History ==
The Romans founded it as Londinium in the first century. The Great Fire of 1666 destroyed most of the old city. The world's first underground railway opened here in 1863.

== Science ==
The Royal Society was founded in London in 1660. [[Ada Lovelace]] and [[Alan Turing]] were born in the city, and [[Isaac Newton]] and [[Charles Darwin]] are buried in Westminster Abbey.

[[Category:Capitals]]
[[Category:Cities in Europe]]</text>
    </revision>
  </page>
  <page>
    <title>Cambridge</title>
    <ns>0</ns>
    <id>23</id>
    <revision>
      <id>1077</id>
      <timestamp>2025-10-23T19:17:00Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Cambridge''' is a university city on the River Cam in eastern England, about {{convert|80|km|mi}} north of [[London]].

== University ==
The university dates from 1209. [[Isaac Newton]], [[Charles Darwin]], [[Srinivasa Ramanujan]] and [[Alan Turing]] all studied there. EDSAC, one of the first stored-program computers, ran its first program in Cambridge in 1949.

{{coord|52.205|0.119|display=title}}

[[Category:Cities in Europe]]
[[Category:University towns]]</text>
    </revision>
  </page>
  <page>
    <title>Bletchley Park</title>
    <ns>0</ns>
    <id>24</id>
    <revision>
      <id>1023</id>
      <timestamp>2022-01-20T15:20:34Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Bletchley Park''' is a country house in Milton Keynes, England, northwest of [[London]]. It was the centre of British codebreaking in the Second World War, and is now a museum.

== Codebreaking ==
Building on Polish work, [[Alan Turing]] and Gordon Welchman designed the bombe, a machine that searched for the settings of the German Enigma. The electronic Colossus computers were used against the Lorenz cipher. The work stayed secret until the 1970s.

{{coord|51.998|-0.741|display=title}}

[[Category:Museums]]
[[Category:History of computing]]</text>
    </revision>
  </page>
  <page>
    <title>Paris</title>
    <ns>0</ns>
    <id>25</id>
    <revision>
      <id>1035</id>
      <timestamp>2022-11-25T13:54:13Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Paris''' is the capital and largest city of France. It lies on the Seine, and grew from a settlement of the Parisii, a Gallic people.

== Landmarks ==
* The cathedral of Notre-Dame stands on the Île de la Cité.
* The Louvre, once a royal palace, opened as a museum in 1793.
* The Eiffel Tower was built for the world's fair of 1889.
* The Panthéon holds the tomb of [[Marie Curie]].

{{coord|48|51|24|N|2|21|8|E|display=title}}

[[Category:Capitals]]
[[Category:Cities in Europe]]</text>
    </revision>
  </page>
  <page>
    <title>Warsaw</title>
    <ns>0</ns>
    <id>26</id>
    <revision>
      <id>1084</id>
      <timestamp>2025-12-17T07:23:59Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Warsaw''' ({{lang-pl|Warszawa}}) is the capital and largest city of Poland, on the river Vistula. It is the birthplace of [[Marie Curie]].

== Reconstruction ==
Most of the city was destroyed in the Second World War. The Old Town was rebuilt with the help of eighteenth-century paintings, and became a World Heritage Site in 1980.

{{coord|52.23|21.011|display=title}}

[[Category:Capitals]]
[[Category:Cities in Europe]]</text>
    </revision>
  </page>
  <page>
    <title>Zürich</title>
    <ns>0</ns>
    <id>27</id>
    <revision>
      <id>1009</id>
      <timestamp>2021-07-12T04:46:07Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Zürich''' is the largest city in Switzerland. It lies where the river Limmat leaves Lake Zürich, and is a centre of banking.

== Learning ==
[[Albert Einstein]] graduated in 1900 from its federal polytechnic, now ETH Zürich, and [[John von Neumann]] studied chemical engineering there. Niklaus Wirth designed the programming language Pascal at the same school.

{{coord|47.374|8.541|display=title}}

[[Category:Cities in Europe]]
[[Category:University towns]]</text>
    </revision>
  </page>
  <page>
    <title>Göttingen</title>
    <ns>0</ns>
    <id>28</id>
    <revision>
      <id>1081</id>
      <timestamp>2025-11-28T23:54:52Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Göttingen''' is a university town on the river Leine in Lower Saxony, Germany.

== Mathematics ==
Its university, opened in 1737, was a world centre of mathematics until the Nazi dismissals of 1933. [[Carl Friedrich Gauss]], Bernhard Riemann, David Hilbert and [[Emmy Noether]] all worked there.

{{coord|51.534|9.936|display=title}}

[[Category:Cities in Europe]]
[[Category:University towns]]</text>
    </revision>
  </page>
  <page>
    <title>Istanbul</title>
    <ns>0</ns>
    <id>29</id>
    <revision>
      <id>1085</id>
      <timestamp>2025-12-25T05:07:59Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Istanbul''' ({{lang-tr|İstanbul}}) is the largest city in Turkey. It lies on both sides of the Bosporus, the strait between Europe and Asia.

== History ==
Founded by Greeks as Byzantium, it became a capital of the Roman Empire in 330 and was known as Constantinople. The Ottomans took it in 1453. Hagia Sophia was completed in 537.

== Markets ==
The Spice Bazaar has traded since the 1660s, and sells saffron, tea and ground [[sumac]].

{{coord|41.014|28.955|display=title}}

[[Category:Cities in Europe]]
[[Category:Cities in Asia]]</text>
    </revision>
  </page>
  <page>
    <title>Kyoto</title>
    <ns>0</ns>
    <id>30</id>
    <revision>
      <id>1052</id>
      <timestamp>2024-05-17T10:38:25Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">{{nihongo|'''Kyoto'''|京都|Kyōto}} is a city on the island of Honshu in Japan. It was the seat of the emperor from 794 until 1869, when the court moved to {{nihongo|Tokyo|東京}}.

== Temples and gardens ==
The city escaped heavy bombing in the Second World War and keeps many old wooden buildings, among them the temple {{nihongo|Kiyomizu-dera|清水寺}}. Crowds come for the cherry [[Tree (plant)|trees]] in spring and the maples in autumn.

{{coord|35.012|135.768|display=title}}

[[Category:Cities in Asia]]</text>
    </revision>
  </page>
  <page>
    <title>Princeton, New Jersey</title>
    <ns>0</ns>
    <id>31</id>
    <revision>
      <id>1005</id>
      <timestamp>2021-06-04T01:38:49Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Princeton''' is a town in New Jersey, United States, about halfway between [[New York City]] and Philadelphia. It is the home of Princeton University.

== Institute for Advanced Study ==
The institute was founded in 1930, apart from the university. [[Albert Einstein]], [[John von Neumann]] and [[Kurt Gödel]] were among its professors.

{{coord|40.357|-74.667|display=title}}

[[Category:Cities in the Americas]]
[[Category:University towns]]</text>
    </revision>
  </page>
  <page>
    <title>New York City</title>
    <ns>0</ns>
    <id>32</id>
    <revision>
      <id>1034</id>
      <timestamp>2022-11-18T21:03:21Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''New York City''' is the most populous city in the United States. It lies at the mouth of the Hudson River, and is the birthplace of [[Grace Hopper]].

== History ==
The Dutch settlement of New Amsterdam was renamed when the English took it in 1664. Since 1898 the city has had five boroughs: Manhattan, Brooklyn, Queens, the Bronx and Staten Island.

{{coord|40|42|46|N|74|0|22|W|display=title}}

[[Category:Cities in the Americas]]</text>
    </revision>
  </page>
  <page>
    <title>Cairo</title>
    <ns>0</ns>
    <id>33</id>
    <revision>
      <id>1003</id>
      <timestamp>2021-05-25T17:27:23Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Cairo''' ({{lang-ar|القاهرة}}) is the capital of Egypt. It stands on the Nile, just south of the river's delta.

== History ==
The Fatimids founded the city in 969, and began the mosque of al-Azhar the next year. The pyramids of Giza, across the river, are some 3,500 years older. Ibn al-Haytham wrote his ''Book of Optics'' here, more than six centuries before [[Isaac Newton]]'s experiments with light.

{{coord|30.044|31.236|display=title}}

[[Category:Capitals]]
[[Category:Cities in Africa]]</text>
    </revision>
  </page>
  <page>
    <title>Sydney</title>
    <ns>0</ns>
    <id>34</id>
    <revision>
      <id>1074</id>
      <timestamp>2025-09-26T11:56:35Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Sydney''' is the capital of New South Wales, Australia, built around a large natural harbour.

== History ==
Aboriginal people had lived in the area for many thousands of years when the British founded a penal colony there in 1788. [[Charles Darwin]] visited in 1836. The Harbour Bridge opened in 1932 and the Opera House in 1973.

{{coord|33|52|S|151|12|E|display=title}}

[[Category:Cities in Oceania]]</text>
    </revision>
  </page>
  <page>
    <title>Galápagos Islands</title>
    <ns>0</ns>
    <id>35</id>
    <revision>
      <id>1024</id>
      <timestamp>2022-02-18T18:14:02Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">The '''Galápagos Islands''' are a volcanic archipelago of Ecuador. They lie on the equator in the Pacific Ocean, about {{convert|900|km|mi}} west of the mainland.

== Wildlife ==
Giant tortoises, marine iguanas and many kinds of finch live there. [[Charles Darwin]] spent five weeks in the islands in 1835, and the differences between the animals of neighbouring islands later informed his theory of evolution.

{{coord|0|30|S|90|30|W|display=title}}

[[Category:Islands]]</text>
    </revision>
  </page>
  <page>
    <title>Mount Everest</title>
    <ns>0</ns>
    <id>36</id>
    <revision>
      <id>1040</id>
      <timestamp>2023-06-19T18:50:01Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">{{Infobox mountain
| name = Mount Everest
| elevation = {{convert|8849|m|ft}}
| range = Himalayas
| coordinates = {{coord|27|59|18|N|86|55|31|E|display=inline,title}}
}}
'''Mount Everest''' is the highest mountain above sea level, at {{convert|8849|m|ft}}. Its summit lies on the border between Nepal and China.

== Climbing ==
Tenzing Norgay and Edmund Hillary made the first confirmed ascent on 29 May 1953. The news reached [[London]] in time for the coronation of Elizabeth II. Air pressure at the top is about a third of that at sea level.

[[Category:Mountains]]</text>
    </revision>
  </page>
  <page>
    <title>Tree</title>
    <ns>0</ns>
    <id>37</id>
    <revision>
      <id>1055</id>
      <timestamp>2024-07-26T05:16:20Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Tree''' may refer to:
* [[Tree (plant)]], a tall plant with a woody trunk
* [[Tree (data structure)]], a hierarchy of linked nodes
* [[Binary search tree]], a tree that keeps keys in order
* [[B-tree]], a search tree with wide nodes, used in databases

{{disambiguation}}</text>
    </revision>
  </page>
  <page>
    <title>Tree (plant)</title>
    <ns>0</ns>
    <id>38</id>
    <revision>
      <id>1025</id>
      <timestamp>2022-03-25T04:26:18Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">{{for|the structure in computing|Tree (data structure)}}
A '''tree''' is a perennial plant with a woody trunk that bears branches and leaves. Many unrelated families of plants have evolved the form, from pines and oaks to the larger [[sumac]]s.

== Growth ==
Where there are seasons, most trees add a ring of wood each year, so counting rings gives their age. The tallest are the coast redwoods of California, which can exceed {{convert|110|m|ft}}.

[[Category:Plants]]</text>
    </revision>
  </page>
  <page>
    <title>Sumac</title>
    <ns>0</ns>
    <id>39</id>
    <revision>
      <id>1071</id>
      <timestamp>2025-08-07T20:27:42Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Sumac''' is any of the shrubs and small [[Tree (plant)|trees]] of the genus ''Rhus'', in the cashew family. Many have leaves that turn bright red in autumn.

== Uses ==
The dried red fruits of ''Rhus coriaria'' are ground into a sour spice, used in kitchens from [[Istanbul]] to Iran and in the mixture za'atar. The leaves are rich in tannin, and have long been used to tan leather.

[[Category:Plants]]
[[Category:Spices]]</text>
    </revision>
  </page>
  <page>
    <title>Tree (data structure)</title>
    <ns>0</ns>
    <id>40</id>
    <revision>
      <id>1021</id>
      <timestamp>2022-01-01T23:13:32Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">In computing, a '''tree''' is a set of linked nodes in which every node but one, the root, has exactly one parent. It is a connected [[Graph (data structure)|graph]] without cycles.

== Terms ==
A node without children is a leaf. The height of a tree is the length of the longest path from the root to a leaf.

== Kinds ==
A [[binary search tree]] and a [[B-tree]] keep keys in order, a [[trie]] stores strings by their prefixes, and a [[binary heap]] keeps the smallest key on top.

[[Category:Data structures]]
[[Category:Trees]]</text>
    </revision>
  </page>
  <page>
    <title>Binary search tree</title>
    <ns>0</ns>
    <id>41</id>
    <revision>
      <id>1078</id>
      <timestamp>2025-11-09T18:24:37Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">A '''binary search tree''' is a [[Tree (data structure)|tree]] in which each node's key is greater than all keys in its left subtree and less than all keys in its right subtree. A lookup follows one path from the root, much like [[binary search]].

== Balance ==
Operations take time proportional to the height. Inserting keys in sorted order makes a plain tree as tall as a list, so balanced trees restore their shape by rotations.
{| class="wikitable"
! Scheme !! What it keeps in balance
|-
| [[AVL tree]] || heights of subtrees
|-
| [[Red–black tree]] || black nodes on each path
|-
| [[Weight-balanced tree]] || sizes of subtrees
|-
| [[Treap]] || nothing exactly; priorities are random
|}

[[Category:Data structures]]
[[Category:Trees]]</text>
    </revision>
  </page>
  <page>
    <title>AVL tree</title>
    <ns>0</ns>
    <id>42</id>
    <revision>
      <id>1043</id>
      <timestamp>2023-08-17T10:04:19Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">An '''AVL tree''' is a balanced [[binary search tree]] in which the heights of the two subtrees of any node differ by at most one. Georgy Adelson-Velsky and Evgenii Landis published it in 1962, the first structure of its kind.

== Performance ==
Its height is at most about 1.44 times the binary logarithm of its size, a tighter bound than that of a [[red–black tree]]. An insertion needs at most one single or double rotation.

[[Category:Data structures]]
[[Category:Trees]]</text>
    </revision>
  </page>
  <page>
    <title>Red–black tree</title>
    <ns>0</ns>
    <id>43</id>
    <revision>
      <id>1075</id>
      <timestamp>2025-10-07T15:48:37Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">A '''red–black tree''' is a balanced [[binary search tree]] whose nodes are coloured red or black. No red node has a red child, and every path from the root to an empty subtree passes the same number of black nodes.

== History ==
Leonidas Guibas and Robert Sedgewick described it in 1978, building on Rudolf Bayer's binary form of the [[B-tree]]. It is the usual basis of the ordered maps of C++ and Java.

[[Category:Data structures]]
[[Category:Trees]]</text>
    </revision>
  </page>
  <page>
    <title>Weight-balanced tree</title>
    <ns>0</ns>
    <id>44</id>
    <revision>
      <id>1030</id>
      <timestamp>2022-07-16T11:56:08Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">A '''weight-balanced tree''' is a [[binary search tree]] in which the sizes of the two subtrees of any node stay within a constant factor of each other. Jürg Nievergelt and Edward Reingold introduced it in 1972.

== Uses ==
Since each node records its size, it is an [[augmented tree]] that finds the key of a given rank in logarithmic time. Haskell's standard sets and maps are [[Persistent data structure|persistent]] trees of this kind.

[[Category:Data structures]]
[[Category:Trees]]</text>
    </revision>
  </page>
  <page>
    <title>Treap</title>
    <ns>0</ns>
    <id>45</id>
    <revision>
      <id>1020</id>
      <timestamp>2021-11-17T04:23:26Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">A '''treap''' is a [[binary search tree]] by its keys and a [[Binary heap|heap]] by random priorities given to them. Cecilia Aragon and Raimund Seidel described it in 1989.

== Performance ==
It has the shape that inserting the keys in random order would give, so its expected height is logarithmic whatever the real order was. Splitting a treap at a key and joining two treaps are both simple.

[[Category:Data structures]]
[[Category:Trees]]</text>
    </revision>
  </page>
  <page>
    <title>B-tree</title>
    <ns>0</ns>
    <id>46</id>
    <revision>
      <id>1082</id>
      <timestamp>2025-12-12T23:15:05Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">A '''B-tree''' is a balanced search [[Tree (data structure)|tree]] whose nodes hold many keys, and whose leaves are all at the same depth. Rudolf Bayer and Edward McCreight invented it at Boeing around 1970.

== Uses ==
A node is sized to fill a block of storage, so a lookup reads far fewer blocks than in a [[binary search tree]]. Most relational databases and many file systems use a variant, the B+ tree, which keeps all records in its leaves.

[[Category:Data structures]]
[[Category:Trees]]</text>
    </revision>
  </page>
  <page>
    <title>Augmented tree</title>
    <ns>0</ns>
    <id>47</id>
    <revision>
      <id>1079</id>
      <timestamp>2025-11-10T16:05:10Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">An '''augmented tree''' is a [[binary search tree]] in which every node also stores a summary of its subtree, such as a count, a sum or a maximum. Each summary is computed from those of the node's children.

== Uses ==
With sums, the total over any range of keys takes logarithmic time. With maxima, a search can skip every subtree that holds nothing large enough. An [[interval tree]] works that way, and so can a [[search engine]] that wants only the ten best results.

[[Category:Data structures]]
[[Category:Trees]]</text>
    </revision>
  </page>
  <page>
    <title>Interval tree</title>
    <ns>0</ns>
    <id>48</id>
    <revision>
      <id>1031</id>
      <timestamp>2022-08-07T16:40:44Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">An '''interval tree''' stores intervals, and finds those that contain a point or overlap another interval.

== Construction ==
One form is an [[augmented tree]] ordered by the intervals' starts, in which each node records the greatest end in its subtree. A query skips any subtree whose greatest end comes too early.

== Uses ==
It can tell which genes overlap a stretch of a chromosome, or who was alive in a given year: in 1850, both [[Ada Lovelace]] and [[Carl Friedrich Gauss]].

[[Category:Data structures]]
[[Category:Trees]]</text>
    </revision>
  </page>
  <page>
    <title>Persistent data structure</title>
    <ns>0</ns>
    <id>49</id>
    <revision>
      <id>1050</id>
      <timestamp>2024-03-02T23:58:24Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">A '''persistent data structure''' keeps its earlier versions when it is changed. Every version can still be read.

== Path copying ==
To update a balanced [[binary search tree]], it is enough to copy the nodes on the path from the root to the change. The new version shares all other nodes with the old one, so a snapshot costs only a pointer to a root. Functional programming languages rely on such structures, and Git stores directories in a similar way.

[[Category:Data structures]]</text>
    </revision>
  </page>
  <page>
    <title>Hash table</title>
    <ns>0</ns>
    <id>50</id>
    <revision>
      <id>1019</id>
      <timestamp>2021-10-30T16:57:01Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">A '''hash table''' stores keys in an array, at places computed from the keys by a hash function. A lookup takes constant time on average, but unlike a [[binary search tree]] the table does not keep its keys in order.

== Collisions ==
Two keys may hash to the same place. Chaining keeps a list at each place, while open addressing tries other places until it finds a free one. [[Donald Knuth]] analysed linear probing, the simplest form of open addressing, in the early 1960s.

[[Category:Data structures]]</text>
    </revision>
  </page>
  <page>
    <title>Bloom filter</title>
    <ns>0</ns>
    <id>51</id>
    <revision>
      <id>1072</id>
      <timestamp>2025-08-29T18:47:14Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">A '''Bloom filter''' is a compact structure that tells whether a key may be in a set. It can give false positives, but never false negatives. Burton Bloom described it in 1970.

== Method ==
Adding a key sets the bits that several hash functions choose in an array. About ten bits for each key give a false positive rate near one percent, far less space than a [[hash table]] needs.

[[Category:Data structures]]</text>
    </revision>
  </page>
  <page>
    <title>Trie</title>
    <ns>0</ns>
    <id>52</id>
    <revision>
      <id>1010</id>
      <timestamp>2021-07-15T01:53:07Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">A '''trie''', or '''prefix tree''', is a [[Tree (data structure)|tree]] that stores strings one character to an edge, so that strings with a common prefix share a path. Edward Fredkin took the name from the word ''retrieval''.

== Uses ==
A lookup takes time proportional to the length of the string. Tries serve for autocompletion, for routing tables, and as the dictionary of an [[inverted index]].

[[Category:Data structures]]
[[Category:Trees]]</text>
    </revision>
  </page>
  <page>
    <title>Binary heap</title>
    <ns>0</ns>
    <id>53</id>
    <revision>
      <id>1076</id>
      <timestamp>2025-10-20T10:21:00Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">A '''binary heap''' is a complete binary [[Tree (data structure)|tree]], usually kept in an array, in which no key is smaller than its parent's. J. W. J. Williams introduced it in 1964 for heapsort.

== Uses ==
It is the usual priority queue: adding a key and removing the smallest both take logarithmic time. [[Dijkstra's algorithm]] can use one to choose its next vertex, and a [[search engine]] to hold the best results so far.

[[Category:Data structures]]
[[Category:Trees]]</text>
    </revision>
  </page>
  <page>
    <title>Graph (data structure)</title>
    <ns>0</ns>
    <id>54</id>
    <revision>
      <id>1008</id>
      <timestamp>2021-07-05T04:11:07Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">A '''graph''' is a set of vertices and of edges that join pairs of them. Graphs model roads, friendships, and the links between web pages that [[PageRank]] uses. Their study began with [[Leonhard Euler]].

== Representation ==
An adjacency list stores the neighbours of each vertex, and suits graphs with few edges. An adjacency matrix has a cell for every pair of vertices.

[[Category:Data structures]]</text>
    </revision>
  </page>
  <page>
    <title>Inverted index</title>
    <ns>0</ns>
    <id>55</id>
    <revision>
      <id>1032</id>
      <timestamp>2022-10-02T21:23:41Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">An '''inverted index''' maps each word to the list of documents that contain it, called its posting list. It is the central structure of a [[search engine]].

== Queries ==
Documents with all of several words are found by intersecting their posting lists, and documents with any of them by a union. Phrase queries also need the positions of the words.

== Storage ==
Posting lists are sorted, so the gaps between document numbers are small and suit [[data compression]].

[[Category:Data structures]]
[[Category:Information retrieval]]</text>
    </revision>
  </page>
  <page>
    <title>Search engine</title>
    <ns>0</ns>
    <id>56</id>
    <revision>
      <id>1065</id>
      <timestamp>2025-03-23T07:20:50Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">A '''search engine''' finds the documents in a collection that best match a query.

== Indexing ==
It splits each document into words, often reduces them to stems so that ''searching'' matches ''searches'', and records them in an [[inverted index]].

== Ranking ==
Matches are ordered by a score such as [[Okapi BM25]], often combined with a measure of importance such as [[PageRank]]. Precision is the share of the results that are relevant, and recall is the share of the relevant documents that were found.

[[Category:Information retrieval]]</text>
    </revision>
  </page>
  <page>
    <title>Okapi BM25</title>
    <ns>0</ns>
    <id>57</id>
    <revision>
      <id>1069</id>
      <timestamp>2025-07-10T23:56:06Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Okapi BM25''' is a function by which a [[search engine]] ranks documents. It was developed by Stephen Robertson and colleagues, from his work with [[Karen Spärck Jones]], and is named after the Okapi system at City University in [[London]].

== Behaviour ==
Like [[tf–idf]], it favours rare words. Each repetition of a word adds less than the one before, and long documents are marked down. Its two parameters are commonly set to &lt;math&gt;k_1 = 1.2&lt;/math&gt; and &lt;math&gt;b = 0.75&lt;/math&gt;.

[[Category:Information retrieval]]</text>
    </revision>
  </page>
  <page>
    <title>Tf–idf</title>
    <ns>0</ns>
    <id>58</id>
    <revision>
      <id>1058</id>
      <timestamp>2024-08-21T11:35:35Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Tf–idf''', short for term frequency–inverse document frequency, weighs a word by how often it occurs in a document and how rare it is in the collection.

== History ==
[[Karen Spärck Jones]] proposed inverse document frequency in 1972. It gives almost no weight to a word such as ''the'', which is in nearly every document. Many [[search engine]]s now use the related [[Okapi BM25]].

[[Category:Information retrieval]]</text>
    </revision>
  </page>
  <page>
    <title>PageRank</title>
    <ns>0</ns>
    <id>59</id>
    <revision>
      <id>1044</id>
      <timestamp>2023-09-04T00:30:38Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''PageRank''' is an [[algorithm]] that scores the pages of a [[Graph (data structure)|graph]] by the links that lead to them. Larry Page and Sergey Brin developed it at Stanford in the 1990s for the [[search engine]] Google.

== The random surfer ==
A page's score is the share of time that a reader would spend on it who follows links at random and now and then jumps to any page. A link from an important page therefore counts for more.

[[Category:Algorithms]]
[[Category:Information retrieval]]</text>
    </revision>
  </page>
  <page>
    <title>Algorithm</title>
    <ns>0</ns>
    <id>60</id>
    <revision>
      <id>1062</id>
      <timestamp>2024-12-17T13:47:29Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">An '''algorithm''' is a finite list of exact steps for solving a problem. The word comes from the name of al-Khwarizmi, a mathematician of ninth-century Baghdad.

== Examples ==
Euclid's method for the greatest common divisor is among the oldest. [[Binary search]], [[merge sort]] and [[Dijkstra's algorithm]] are in every textbook.

== Limits ==
[[Alan Turing]] showed in 1936 that some problems cannot be solved by any algorithm.

[[Category:Algorithms]]</text>
    </revision>
  </page>
  <page>
    <title>Binary search</title>
    <ns>0</ns>
    <id>61</id>
    <revision>
      <id>1086</id>
      <timestamp>2025-12-25T06:39:25Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Binary search''' is an [[algorithm]] that finds a key in a sorted array. It compares the key with the middle item, and goes on in the half where the key must lie.

== Performance ==
Twenty comparisons are enough for a million items. A [[binary search tree]] applies the same idea to data that changes.

[[Category:Algorithms]]</text>
    </revision>
  </page>
  <page>
    <title>Merge sort</title>
    <ns>0</ns>
    <id>62</id>
    <revision>
      <id>1061</id>
      <timestamp>2024-11-08T23:52:35Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Merge sort''' is a sorting [[algorithm]] that sorts the two halves of a list and then merges them. [[John von Neumann]] devised it in 1945.

== Properties ==
It takes &lt;math&gt;O(n \log n)&lt;/math&gt; time even in the worst case, unlike [[quicksort]], and keeps equal items in their order. Because it reads its input in sequence, it suits data too large for memory, as when building an [[inverted index]].

[[Category:Algorithms]]</text>
    </revision>
  </page>
  <page>
    <title>Quicksort</title>
    <ns>0</ns>
    <id>63</id>
    <revision>
      <id>1048</id>
      <timestamp>2024-01-29T09:32:05Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Quicksort''' is a sorting [[algorithm]] that picks a pivot, parts the smaller items from the larger, and sorts each part in the same way. Tony Hoare published it in 1961.

== Properties ==
It takes &lt;math&gt;O(n \log n)&lt;/math&gt; time on average and quadratic time at worst. It needs less extra memory than [[merge sort]].

[[Category:Algorithms]]</text>
    </revision>
  </page>
  <page>
    <title>Dijkstra's algorithm</title>
    <ns>0</ns>
    <id>64</id>
    <revision>
      <id>1041</id>
      <timestamp>2023-07-21T08:14:50Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Dijkstra's algorithm''' finds the shortest paths from one vertex of a [[Graph (data structure)|graph]] whose edges have no negative lengths. [[Edsger Dijkstra]] published it in 1959.

== Method ==
It repeatedly settles the nearest vertex that is not yet settled, and updates the distances of its neighbours. The candidates are usually kept in a [[binary heap]].

[[Category:Algorithms]]</text>
    </revision>
  </page>
  <page>
    <title>Data compression</title>
    <ns>0</ns>
    <id>65</id>
    <revision>
      <id>1038</id>
      <timestamp>2023-02-11T20:01:43Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Data compression''' encodes information in fewer [[Binary number|bits]]. Lossless methods give back the exact original, while lossy ones, such as JPEG, discard detail.

== Methods ==
Huffman coding gives short codes to common symbols, and the Lempel–Ziv methods replace repeated text with references to earlier text. [[Claude Shannon]] proved that, on average, no lossless code can beat the entropy of its source.

[[Category:Algorithms]]</text>
    </revision>
  </page>
  <page>
    <title>Analytical Engine</title>
    <ns>0</ns>
    <id>66</id>
    <revision>
      <id>1029</id>
      <timestamp>2022-07-13T12:22:49Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">The '''Analytical Engine''' was a mechanical general-purpose computer that [[Charles Babbage]] first described in 1837. It was never completed.

== Design ==
It had a store for numbers and a mill for arithmetic, and was to be programmed with punched cards like those of the Jacquard loom. Its programs could loop and branch. [[Ada Lovelace]] published the best-known account of it.

[[Category:History of computing]]</text>
    </revision>
  </page>
  <page>
    <title>Turing machine</title>
    <ns>0</ns>
    <id>67</id>
    <revision>
      <id>1037</id>
      <timestamp>2023-01-29T09:09:19Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">A '''Turing machine''' is an abstract computer that reads and writes symbols on an endless tape, following a finite table of rules. [[Alan Turing]] described it in 1936.

== Significance ==
A universal Turing machine can imitate any other, given its description. No [[algorithm]] can decide for every machine and input whether the machine will halt, a result akin to the incompleteness theorem of [[Kurt Gödel]].

[[Category:History of computing]]</text>
    </revision>
  </page>
  <page>
    <title>Compiler</title>
    <ns>0</ns>
    <id>68</id>
    <revision>
      <id>1015</id>
      <timestamp>2021-09-12T07:33:07Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">A '''compiler''' translates a program from one language into another, usually into machine code. [[Grace Hopper]] used the word for her A-0 system of 1952, and the first Fortran compiler followed in 1957.

== Stages ==
It parses the source into a syntax [[Tree (data structure)|tree]], checks names and types, optimises the program, and generates code.

[[Category:History of computing]]</text>
    </revision>
  </page>
  <page>
    <title>Binary number</title>
    <ns>0</ns>
    <id>69</id>
    <revision>
      <id>1080</id>
      <timestamp>2025-11-20T16:08:10Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">A '''binary number''' is written with only the digits 0 and 1, called bits. Each place is worth twice the one to its right, so 1101 is thirteen.

== History ==
[[Gottfried Wilhelm Leibniz]] described binary arithmetic in 1703. Computers use it because a circuit with two states is easy to make reliable.

[[Category:Mathematics]]</text>
    </revision>
  </page>
  <page>
    <title>Prime number</title>
    <ns>0</ns>
    <id>70</id>
    <revision>
      <id>1042</id>
      <timestamp>2023-07-22T20:11:49Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">A '''prime number''' is a whole number greater than 1 that has no divisors but 1 and itself. The first are 2, 3, 5, 7 and 11.

== Distribution ==
Euclid proved that there are infinitely many, and [[Leonhard Euler]] that the sum of their reciprocals diverges. [[Carl Friedrich Gauss]] conjectured how they thin out among large numbers, which was proved in 1896.

[[Category:Mathematics]]</text>
    </revision>
  </page>
  <page>
    <title>Theory of relativity</title>
    <ns>0</ns>
    <id>71</id>
    <revision>
      <id>1068</id>
      <timestamp>2025-06-20T17:29:22Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">The '''theory of relativity''' is [[Albert Einstein]]'s account of space, time and gravity.

== Special relativity ==
The theory of 1905 holds that the speed of light is the same for all observers in uniform motion. It follows that moving clocks run slow, and that &lt;math&gt;E = mc^2&lt;/math&gt;.

== General relativity ==
The theory of 1915 explains gravity as the curvature of spacetime. It accounts for the orbit of Mercury, which [[Isaac Newton]]'s law could not quite do, and predicts black holes and gravitational waves.

[[Category:Physics]]</text>
    </revision>
  </page>
  <page>
    <title>Radioactivity</title>
    <ns>0</ns>
    <id>72</id>
    <revision>
      <id>1064</id>
      <timestamp>2025-03-19T06:33:04Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">'''Radioactivity''' is the emission of radiation by unstable atomic nuclei as they decay. Henri Becquerel discovered it in [[Paris]] in 1896, and [[Marie Curie]] and Pierre Curie named it.

== Half-life ==
The half-life of an isotope is the time in which half of its nuclei decay. That of carbon-14 is about 5,700 years, which makes it useful for dating wood and bone.

[[Category:Physics]]</text>
    </revision>
  </page>
  <page>
    <title>About</title>
    <ns>0</ns>
    <id>73</id>
    <redirect title="Main Page" />
    <revision>
      <id>1047</id>
      <timestamp>2023-12-04T03:24:12Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">#REDIRECT [[Main Page]]</text>
    </revision>
  </page>
  <page>
    <title>Einstein</title>
    <ns>0</ns>
    <id>74</id>
    <redirect title="Albert Einstein" />
    <revision>
      <id>1060</id>
      <timestamp>2024-10-26T11:30:11Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">#REDIRECT [[Albert Einstein]]</text>
    </revision>
  </page>
  <page>
    <title>Ada Byron</title>
    <ns>0</ns>
    <id>75</id>
    <redirect title="Ada Lovelace" />
    <revision>
      <id>1039</id>
      <timestamp>2023-06-14T14:11:44Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">#REDIRECT [[Ada Lovelace]]</text>
    </revision>
  </page>
  <page>
    <title>Turing</title>
    <ns>0</ns>
    <id>76</id>
    <redirect title="Alan Turing" />
    <revision>
      <id>1013</id>
      <timestamp>2021-08-16T10:15:08Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">#REDIRECT [[Alan Turing]]</text>
    </revision>
  </page>
  <page>
    <title>Maria Skłodowska</title>
    <ns>0</ns>
    <id>77</id>
    <redirect title="Marie Curie" />
    <revision>
      <id>1022</id>
      <timestamp>2022-01-02T19:37:21Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">#REDIRECT [[Marie Curie]]</text>
    </revision>
  </page>
  <page>
    <title>Constantinople</title>
    <ns>0</ns>
    <id>78</id>
    <redirect title="Istanbul" />
    <revision>
      <id>1067</id>
      <timestamp>2025-05-10T12:28:43Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">#REDIRECT [[Istanbul]]</text>
    </revision>
  </page>
  <page>
    <title>NYC</title>
    <ns>0</ns>
    <id>79</id>
    <redirect title="New York City" />
    <revision>
      <id>1053</id>
      <timestamp>2024-07-23T01:29:50Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">#REDIRECT [[New York City]]</text>
    </revision>
  </page>
  <page>
    <title>Sagarmatha</title>
    <ns>0</ns>
    <id>80</id>
    <redirect title="Mount Everest" />
    <revision>
      <id>1028</id>
      <timestamp>2022-05-28T12:27:57Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">#REDIRECT [[Mount Everest]]</text>
    </revision>
  </page>
  <page>
    <title>BST</title>
    <ns>0</ns>
    <id>81</id>
    <redirect title="Binary search tree" />
    <revision>
      <id>1046</id>
      <timestamp>2023-11-29T17:31:46Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">#REDIRECT [[Binary search tree]]</text>
    </revision>
  </page>
  <page>
    <title>Hash map</title>
    <ns>0</ns>
    <id>82</id>
    <redirect title="Hash table" />
    <revision>
      <id>1027</id>
      <timestamp>2022-04-18T04:47:17Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">#REDIRECT [[Hash table]]</text>
    </revision>
  </page>
  <page>
    <title>Prefix tree</title>
    <ns>0</ns>
    <id>83</id>
    <redirect title="Trie" />
    <revision>
      <id>1063</id>
      <timestamp>2025-02-28T03:43:52Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">#REDIRECT [[Trie]]</text>
    </revision>
  </page>
  <page>
    <title>BM25</title>
    <ns>0</ns>
    <id>84</id>
    <redirect title="Okapi BM25" />
    <revision>
      <id>1056</id>
      <timestamp>2024-08-03T04:06:30Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">#REDIRECT [[Okapi BM25]]</text>
    </revision>
  </page>
  <page>
    <title>Posting list</title>
    <ns>0</ns>
    <id>85</id>
    <redirect title="Inverted index" />
    <revision>
      <id>1002</id>
      <timestamp>2021-05-02T19:30:17Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">#REDIRECT [[Inverted index]]</text>
    </revision>
  </page>
  <page>
    <title>Rhus</title>
    <ns>0</ns>
    <id>86</id>
    <redirect title="Sumac" />
    <revision>
      <id>1014</id>
      <timestamp>2021-08-30T03:48:08Z</timestamp>
      <contributor deleted="deleted" />
      <model>wikitext</model>
      <format>text/x-wiki</format>
      <text xml:space="preserve">#REDIRECT [[Sumac]]</text>
    </revision>
  </page>
</mediawiki>
