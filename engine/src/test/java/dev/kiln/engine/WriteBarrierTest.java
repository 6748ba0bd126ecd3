package dev.kiln.engine;

import static dev.kiln.engine.Programs.output;
import static dev.kiln.engine.Programs.program;
import static dev.kiln.engine.Programs.run;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * What a run is charged for is at least what it can still reach. Each program has a lambda that
 * stores a large string outside itself and returns nothing of it, and then counts the characters
 * that it can reach. The least memory limit under which it runs is what it was charged.
 */
class WriteBarrierTest {
  private static final int TURNS = 20;
  private static final int SIZE = 20_000;

  private static String loop(String definitions, String count) {
    return """
    import file
    _big = lambda i { str(i %% 10) * %d }
    %s
    _done = [_turn(i) for i in range(%d)]
    reachable = %s if _done else 0
    """
        .formatted(SIZE, definitions, TURNS, count);
  }

  private static long charged(String source) {
    long low = 1;
    long high = 64 << 20;
    while (high - low > 4096) {
      long middle = (low + high) / 2;
      boolean fits =
          run(program(source).limits(Limits.DEFAULT.withMemoryBytes(middle)))
              instanceof Result.Success;
      low = fits ? low : middle;
      high = fits ? middle : high;
    }
    return high;
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        // A part of a top-level variable.
        """
        _kept = {}
        _turn = lambda i {
            _kept[str(i)] = _big(i)
            0
        }
        @@sum([len(v) for _, v in _kept])\
        """,
        // A part of an argument, which the caller takes back.
        """
        _kept = {}
        _put = lambda into, i {
            into[str(i)] = _big(i)
            0
        }
        _turn = lambda i { _put(_kept, i) }
        @@sum([len(v) for _, v in _kept])\
        """,
        // A variable that a lambda has captured.
        """
        _make = lambda {
            kept = {}
            lambda i {
                kept[str(i)] = _big(i) if i >= 0 else ""
                sum([len(v) for _, v in kept])
            }
        }
        _turn = _make()
        @@_turn(-1)\
        """,
        // The list of instances.
        """
        schema Box:
            text: str
        _turn = lambda i { len(Box {text = _big(i)}.text) }
        @@sum([len(b.text) for b in Box.instances()])\
        """,
        // The overlay of files.
        """
        _turn = lambda i { file.write(str(i), _big(i)) }
        @@sum([file.size(str(i)) for i in range(20)])\
        """,
        // The frame of a lambda that is stored before the frame gets the string.
        """
        _kept = {}
        _turn = lambda i {
            box = {}
            _kept[str(i)] = lambda { 0 }
            box.text = _big(i)
            len(box.text)
        }
        @@sum(_done)\
        """
      })
  void aValueThatIsStoredOutsideItsCallStaysCharged(String parts) {
    String source =
        loop(parts.substring(0, parts.indexOf("@@")), parts.substring(parts.indexOf("@@") + 2));
    Object reachable =
        output(run(program(source).selectors(List.of("reachable")))).documents().getFirst();

    assertThat(reachable).isEqualTo((long) TURNS * SIZE);
    assertThat(charged(source)).isGreaterThanOrEqualTo((long) TURNS * SIZE);
  }

  @Test
  void theGarbageOfACallThatStoresALittleIsGivenBack() {
    String source =
        loop(
            """
            _kept = {}
            _turn = lambda i {
                _kept.last = i
                len(_big(i))
            }\
            """,
            "_kept.last");

    assertThat(charged(source)).isLessThan((long) TURNS * SIZE / 2);
  }
}
