using static System.FormattableString;

namespace Dunlin.Problems;

/// <summary>One comparison, as written, with the term that must be at most 0, or for an equality 0.</summary>
internal sealed record Comparison(string Text, int Term, bool IsEquality);

/// <summary>
/// Reads one formula into a graph. Chains of operators are loops, so only nesting uses the stack.
/// A mistake is an <see cref="ArgumentException"/> that names the column, the cause and the cure.
/// </summary>
internal sealed class FormulaParser(string text, FormulaNames names, FormulaGraph graph)
{
    private const int DeepestNesting = 200;

    // Added to a difference, this makes a tie break a strict comparison, and is lost in any other.
    private const double Hair = 1e-300;

    private readonly FormulaScanner _words = new(text);
    private int _depth;

    private bool AtComparison => _words.Next.Symbol is "<=" or ">=" or "<" or ">" or "=";

    /// <summary>Reads the whole text as one value.</summary>
    public int Value()
    {
        var term = Sum();
        return _words.Next.Kind == TokenKind.End ? term : throw Unexpected();
    }

    /// <summary>Reads the whole text as two values with <c>=</c> between them.</summary>
    public (int Left, int Right) Equation()
    {
        var left = Sum();
        if (_words.Take("="))
            return (left, Value());
        throw _words.Next.Kind == TokenKind.End || AtComparison
            ? _words.Mistake(
                _words.Next.Start,
                "a fit needs '=' between what was measured and the model; write it as y = a*x + b"
            )
            : Unexpected();
    }

    /// <summary>Reads the whole text as a comparison, or a chain such as <c>0 &lt;= x &lt;= 1</c>.</summary>
    public IReadOnlyList<Comparison> Comparisons()
    {
        var comparisons = new List<Comparison>();
        var (start, left) = (_words.Next.Start, Sum());
        while (AtComparison)
        {
            var (symbol, rightStart, right) = (_words.Take().Text, _words.Next.Start, Sum());
            var excess =
                symbol[0] == '>'
                    ? graph.Apply(Operation.Subtract, right, left)
                    : graph.Apply(Operation.Subtract, left, right);
            if (symbol is "<" or ">")
                excess = graph.Apply(Operation.Add, excess, graph.Constant(Hair));
            comparisons.Add(new(_words.Written(start, _words.Last.End), excess, symbol == "="));
            (start, left) = (rightStart, right);
        }

        if (_words.Next.Kind != TokenKind.End)
            throw Unexpected();
        return comparisons.Count > 0
            ? comparisons
            : throw _words.Mistake(_words.Last.End, "a constraint needs a comparison; add one such as <= 0");
    }

    private int Sum()
    {
        var sum = Product();
        while (_words.Next.Symbol is "+" or "-")
            sum = graph.Apply(_words.Take().Text == "+" ? Operation.Add : Operation.Subtract, sum, Product());
        return sum;
    }

    private int Product()
    {
        var product = Signed();
        while (_words.Next.Symbol is "*" or "/")
            product = graph.Apply(_words.Take().Text == "*" ? Operation.Multiply : Operation.Divide, product, Signed());
        return product;
    }

    private int Signed()
    {
        var isNegative = false;
        while (_words.Next.Symbol is "+" or "-")
            isNegative ^= _words.Take().Text == "-";
        var term = Operand();
        if (_words.Next.Kind == TokenKind.Superscript)
            term = graph.Apply(Operation.Power, term, graph.Constant(_words.Number(_words.Take())));
        else if (_words.Take("^"))
            term = graph.Apply(Operation.Power, term, Nested(Signed));
        return isNegative ? graph.Apply(Operation.Negate, term) : term;
    }

    private int Nested(Func<int> read)
    {
        if (++_depth > DeepestNesting)
            throw _words.Mistake(
                _words.Last.Start,
                Invariant(
                    $"the formula is nested more than {DeepestNesting} deep, which is the limit; write it with fewer levels"
                )
            );
        var term = read();
        _depth--;
        return term;
    }

    private int Operand()
    {
        var word = _words.Take();
        switch (word)
        {
            case { Kind: TokenKind.Number }:
                return graph.Constant(_words.Number(word));
            case { Kind: TokenKind.Name }:
                return _words.Next.Symbol == "(" && Operation.Named.TryGetValue(word.Text, out var function)
                    ? Call(word, function)
                    : Name(word);
            case { Symbol: "(" }:
                var term = Nested(Sum);
                Close(word);
                return term;
            case { Kind: TokenKind.End }:
                throw _words.Mistake(word.Start, "the formula ends too early; add a number or a name");
            default:
                throw _words.Mistake(
                    word.Start,
                    $"a number, a name or '(' must come before '{_words.Written(word)}'; add one, or remove '{_words.Written(word)}'"
                );
        }
    }

    private int Name(Token word)
    {
        var (name, shown) = (word.Text, UserText.Quote(word.Text));
        if (names.IsText(name))
            throw _words.Mistake(
                word.Start,
                $"{shown} is a choice between texts, which cannot be used in arithmetic; make its choices numbers"
            );
        return names.Find(name, graph)
            ?? throw _words.Mistake(
                word.Start,
                _words.Next.Symbol == "(" ? $"unknown function {shown}; {Spelling.Suggest(name, Operation.Named.Keys)}"
                    : Operation.Named.ContainsKey(name) && LongerNameAt(word) is null
                        ? $"{shown} is a function; write {name}(...)"
                    : $"unknown name {shown}; {CureOfName(word)}"
            );
    }

    private string? LongerNameAt(Token word) =>
        names.All.FirstOrDefault(name =>
            name.Length > word.Text.Length && text.AsSpan(word.Start).StartsWith(name, StringComparison.Ordinal)
        );

    private string CureOfName(Token word)
    {
        if (LongerNameAt(word) is { } longer)
            return $"write [{longer}], with the brackets";
        if (
            Spelling.Nearest(word.Text, names.All) is null
            && text[word.Start] == '['
            && word.Text.AsSpan().ContainsAny("+-*/^")
        )
            return "brackets hold the name of a variable, so group with ( and )";
        var all = names.All.ToHashSet();
        var factor = names.All.FirstOrDefault(name =>
            word.Text.StartsWith(name, StringComparison.Ordinal) && all.Contains(word.Text[name.Length..])
        );
        return factor is null
            ? $"add it to {names.Keys}, or {Spelling.Suggest(word.Text, names.All)}"
            : $"for a product write {factor}*{word.Text[factor.Length..]}";
    }

    private int Call(Token name, Operation function)
    {
        var opening = _words.Take();
        List<int> arguments = _words.Next.Symbol == ")" ? [] : [Nested(Sum)];
        while (_words.Take(","))
            arguments.Add(Nested(Sum));
        Close(opening);
        if (function.IsChained ? arguments.Count < function.Arity : arguments.Count != function.Arity)
        {
            var (count, usage) =
                function.Arity == 1 ? ("1 argument", "x")
                : function.IsChained ? ("2 or more arguments", "a, b, ...")
                : ("2 arguments", "a, b");
            throw _words.Mistake(
                name.Start,
                Invariant($"{name.Text} takes {count}, but has {arguments.Count}; write {name.Text}({usage})")
            );
        }

        return function.Arity == 1
            ? graph.Apply(function, arguments[0])
            : arguments.Aggregate((left, right) => graph.Apply(function, left, right));
    }

    private void Close(Token opening)
    {
        if (!_words.Take(")"))
            throw _words.Next.Kind == TokenKind.End
                ? _words.Mistake(opening.Start, "this '(' is never closed; add ')'")
                : Unexpected();
    }

    /// <summary>The mistake of a word that follows a complete value.</summary>
    private ArgumentException Unexpected()
    {
        var (last, next) = (_words.Written(_words.Last), _words.Written(_words.Next));
        return _words.Mistake(
            _words.Next.Start,
            _words.Next switch
            {
                { Symbol: ")" } => "this ')' closes nothing; remove it, or add '('",
                { Symbol: "," } =>
                    "a comma only separates a function's arguments; write decimals with a point, and no thousands separators",
                _ when AtComparison =>
                    $"'{next}' cannot be part of a value; write the value alone, and list comparisons under 'constraints'",
                { Symbol: "^" } or { Kind: TokenKind.Superscript } =>
                    "it is unclear what this power applies to; add parentheses",
                { Kind: TokenKind.Name, Text: "and" or "or" } =>
                    $"'{next}' cannot join formulas; list each constraint on its own, and use min or max for alternatives",
                _ => $"an operator is missing before {UserText.Quote(next)}; for a product write {last}*{next}",
            }
        );
    }
}
