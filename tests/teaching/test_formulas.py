import pytest

from tests.teaching.cells import export


def rows(main):
    return ["".join(row.text.split()) for row in main.select("mtr")]


def test_formulas_become_mathml_and_a_bad_one_keeps_its_source():
    main = export(r"Is $a < \frac{1}{2}$? Not `$x$`, nor \$5.", r"$\left( x^$ $\nosuch{y}$")
    assert [each.text for each in main.select("math[display=inline] mfrac mn")] == ["1", "2"]
    assert main.select_one("math mo").text == "<"
    assert [each.text for each in main.select("p code")] == ["$x$", r"\left( x^", r"\nosuch{y}"]
    assert "nor $5." in main.text
    assert [each.startswith("Cell 2: A formula could not") for each in main.said] == [True] * 2


@pytest.mark.parametrize(
    "source",
    [
        r"$$\begin{aligned} p &= 3 \\ q &= 4 \end{aligned}$$",
        r"\begin{gather*} p = 3 \\ q = 4 \\ \end{gather*}",
        r"\begin{multline} p = 3 \\ q = 4 \end{multline}",
        r"\begin{eqnarray} p &=& 3 \nonumber \\ q &=& 4 \end{eqnarray}",
        r"\begin{alignat}{2} p &= 3 \\ q &= 4 \end{alignat}",
        r"$$p = 3 \\ q = 4$$",
        "> $$p = 3 \\\\\n> q = 4$$",
    ],
)
def test_lines_stay_lines(source):
    assert rows(export(source)) == ["p=3", "q=4"]


def test_macros_last_for_the_page_and_no_longer():
    defined = r"$\newcommand{\half}[1]{\frac{#1}{2}} \DeclareMathOperator*{\Var}{Var} \def\k{7}$"
    main = export(defined, r"$\half{\Var \k}$", r"$\renewcommand{\k}{8} \k$")
    assert [each.text for each in main.select("math")] == ["", "Var72", "8"]
    assert not export(r"$\half{1}$").math


def test_a_reference_has_the_number_of_its_equation_even_before_it():
    main = export(
        r"$\eqref{b}$, $\ref{a}$, $\eqref{c}$",
        r"\begin{equation} x \label{a} \end{equation} $$y \tag{*} \label{c}$$",
        r"\begin{align} p &= 3 \\ q &= 4 \label{b} \end{align}",
    )
    texts = [each.text for each in main.select("math")]
    assert texts == ["(2)", "1", "(*)", "x(1)", "y(*)", "p=3q=4(2)"]


def test_text_in_a_formula_stays_text():
    main = export(r"$\text{when a<b & c}$ $$\text{for $n$ odd}$$")
    assert [" ".join(each.text.split()) for each in main.select("math")] == [
        "when a<b & c",
        "for n odd",
    ]


def test_only_what_mathml_core_draws_is_written():
    main = export(
        r"$\boldsymbol{\mu 2} \mathbf{By} \mathcal{LN} \mathbb{1} \mathfrak{Rg} \mathsf{T}$",
        r"$\boxed{z} \cancel{w} \textbf{so}$",
        r"$\begin{array}{c|c} a & b \\ \hline c & d \end{array}$",
    )
    assert main.math.text == "𝝁𝟐𝐁𝐲ℒ𝒩𝟙ℜ𝔤𝖳"
    assert not main.select("menclose, [mathvariant]:not([mathvariant=normal])")
    assert (main.select_one(".kw-box-notation").text, main.mtext["style"]) == (
        "z",
        "font-weight:bold",
    )
    assert main.select_one(".kw-updiagonalstrike-notation").text == "w"
    assert main.mtd["style"] == "border-bottom:1px solid;border-right:1px solid"


@pytest.mark.parametrize(
    "around",
    [
        "<div>\n{}\n</div>",
        "<table><tr><td>{}</td></tr></table>",
        "a|b\n-|-\n{}|c",
        "- **{}**",
        "# {}",
    ],
)
def test_a_formula_is_found_wherever_it_stands(around):
    assert export(around.format("$|a_1| * b_2 * c$")).math.text == "|a1|*b2*c"


@pytest.mark.parametrize(
    "source",
    [
        "From $5 to $10",
        "```sh\necho $A$\n```",
        "    echo $A$",
        "<code>$A$</code>",
        "`$A` `$`",
        "@@0@@",
    ],
)
def test_other_dollars_are_left_alone(source):
    main = export(f"{source}\n\n$z$")
    assert [each.text for each in main.select("math")] == ["z"]
    assert main.text.count("$") == source.count("$") and ("@@0@@" in main.text) == ("@" in source)


@pytest.mark.parametrize(
    "prices",
    ["Costs $5 or $10.", "($5, or US$1,000.50 + tax)", "5$ or 10$,", "Only $5 a_day:", "$5-$10"],
)
@pytest.mark.parametrize("later", ["$z$", "($z$)", "**$z$**", "$$z$$"])
def test_a_price_spoils_no_formula_in_its_paragraph(prices, later):
    main = export(f"$2y$ and $3 + y $. {prices} Then {later} and $4$th.")
    assert [each.text for each in main.select("math")] == ["2y", "3+y", "z", "4"]
    assert prices in main.text
