using YamlDotNet.Core;
using YamlDotNet.Core.Tokens;

namespace Dunlin.Problems;

/// <summary>
/// After a scalar with an anchor in a flow mapping, YamlDotNet's parser looks ahead twice, and its scanner then drops the
/// comma. Here looking ahead again shows the same comma.
/// </summary>
internal sealed class PeekingScanner(string text) : IScanner
{
    private readonly Scanner _scanner = new(new StringReader(text));

    public Mark CurrentPosition => _scanner.CurrentPosition;

    public YamlDotNet.Core.Tokens.Token? Current => _scanner.Current;

    public bool MoveNext() => _scanner.MoveNext();

    public bool MoveNextWithoutConsuming() => Current is FlowEntry || _scanner.MoveNextWithoutConsuming();

    public void ConsumeCurrent() => _scanner.ConsumeCurrent();
}
