package io.kadapt.internal.explain;

import static j2html.TagCreator.b;
import static j2html.TagCreator.div;
import static j2html.TagCreator.each;
import static j2html.TagCreator.h4;
import static j2html.TagCreator.span;
import static j2html.TagCreator.table;
import static j2html.TagCreator.tbody;
import static j2html.TagCreator.td;
import static j2html.TagCreator.text;
import static j2html.TagCreator.th;
import static j2html.TagCreator.thead;
import static j2html.TagCreator.tr;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import io.kadapt.internal.page.Page;
import j2html.tags.DomContent;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Lays out named values: a table for each stem, with the indices along its sides. Hides none. */
final class ValueTables {
  /** A grid that is wider, or emptier, reads better as a list for each row. */
  private static final int MOST_COLUMNS = 12;

  private static final double LEAST_FILLED = 0.4;

  private static final int MOST_PHRASES = 5;

  /** A column's heading, and its values that are not zero. */
  record Column(DomContent heading, Map<String, String> values) {}

  private record Member(String name, IndexedName parts) {}

  /** The names that share a stem and a number of indices. Single names share the empty stem. */
  private record Family(String stem, List<Member> members) {
    boolean twoWay() {
      return !stem.isEmpty() && members.get(0).parts().indices().size() > 1;
    }

    String key(Member member) {
      return stem.isEmpty() ? member.name() : member.parts().last();
    }

    List<Member> in(List<Column> columns) {
      return members.stream()
          .filter(m -> columns.stream().anyMatch(c -> c.values().containsKey(m.name())))
          .toList();
    }
  }

  private final List<Family> families = new ArrayList<>();

  /** {@code names} are all that there are, in order, whatever their values. */
  ValueTables(List<String> names) {
    List<Member> single = new ArrayList<>();
    grouped(
            names.stream().map(name -> new Member(name, IndexedName.of(name))).toList(),
            m -> m.parts().indices().size() + " " + m.parts().stem())
        .values()
        .forEach(
            members -> {
              long places = members.stream().map(m -> m.parts().indices()).distinct().count();
              if (members.size() > 1 && places == members.size()) {
                families.add(new Family(members.get(0).parts().stem(), members));
              } else {
                single.addAll(members);
              }
            });
    families.add(0, new Family("", single));
  }

  private static Map<String, List<Member>> grouped(List<Member> all, Function<Member, String> by) {
    return all.stream().collect(groupingBy(by, LinkedHashMap::new, toList()));
  }

  static Map<String, String> numbers(Map<String, Double> values) {
    return values.entrySet().stream()
        .filter(value -> value.getValue() != 0)
        .collect(Collectors.toMap(Map.Entry::getKey, value -> Rules.number(value.getValue())));
  }

  /** In a phrase, which names have a value: "x = 4 and 6 of the 15 open variables". */
  String outline(Map<String, String> values) {
    List<String> phrases = new ArrayList<>();
    for (Family family : families) {
      List<Member> set = family.in(List.of(new Column(each(), values)));
      if (set.size() > 3) {
        phrases.add(
            String.format(
                Locale.ROOT,
                "%,d of the %,d %s",
                set.size(),
                family.members().size(),
                family.stem().isEmpty() ? "single variables" : family.stem() + " variables"));
      } else {
        set.forEach(m -> phrases.add(m.name() + " = " + values.get(m.name())));
      }
    }
    int named = Math.min(MOST_PHRASES, phrases.size() - 1);
    String last = phrases.size() > MOST_PHRASES + 1 ? "more" : phrases.get(named);
    return named == 0 ? last : String.join(", ", phrases.subList(0, named)) + " and " + last;
  }

  /** One set of values. */
  DomContent draw(Map<String, String> values) {
    if (values.isEmpty()) {
      return Page.note("All zero.");
    }
    Column only = new Column(each(), values);
    return eachFamily(
        List.of(only),
        (family, shown) -> {
          if (!family.twoWay()) {
            return entries(family, shown, values);
          }
          Map<String, List<Member>> rows = grouped(shown, m -> m.parts().row());
          List<String> used = shown.stream().map(family::key).distinct().toList();
          if (used.size() > MOST_COLUMNS
              || shown.size() < LEAST_FILLED * rows.size() * used.size()) {
            return lists(family, shown, List.of(only));
          }
          List<String> keys =
              family.members().stream().map(family::key).distinct().filter(used::contains).toList();
          return grid(family, rows, keys, values);
        });
  }

  /** Several sets of values, side by side. */
  DomContent compare(List<Column> columns) {
    return eachFamily(
        columns,
        (family, shown) ->
            family.twoWay()
                ? lists(family, shown, columns)
                : frame(
                    tr(th(), each(columns, column -> th(column.heading()))),
                    each(
                        shown,
                        m ->
                            tr(
                                th(family.key(m)).withTitle(m.name()),
                                each(columns, c -> td(c.values().getOrDefault(m.name(), "–"))))),
                    "grid"));
  }

  private interface Layout {
    DomContent of(Family family, List<Member> shown);
  }

  private DomContent eachFamily(List<Column> columns, Layout layout) {
    return each(
        families,
        family -> {
          List<Member> shown = family.in(columns);
          return shown.isEmpty()
              ? each()
              : div(heading(family, shown.get(0)), layout.of(family, shown)).withClass("family");
        });
  }

  /** One full name shows how to read the indices. */
  private static DomContent heading(Family family, Member example) {
    if (family.stem().isEmpty()) {
      return each();
    }
    String row = family.twoWay() ? "row " + example.parts().row() + ", " : "";
    String key = " %sindex %s stands for %s".formatted(row, family.key(example), example.name());
    return h4(text(family.stem()), span(key).withClass("note"));
  }

  private static DomContent grid(
      Family family,
      Map<String, List<Member>> rows,
      List<String> keys,
      Map<String, String> values) {
    List<DomContent> lines = new ArrayList<>();
    rows.forEach(
        (row, members) -> {
          Map<String, String> cells = new LinkedHashMap<>();
          members.forEach(m -> cells.put(family.key(m), values.getOrDefault(m.name(), "")));
          lines.add(tr(th(row), each(keys, key -> td(cells.getOrDefault(key, "")))));
        });
    return frame(tr(th(), each(keys, key -> th(key))), each(lines, line -> line), "grid");
  }

  private static DomContent lists(Family family, List<Member> shown, List<Column> columns) {
    return frame(
        columns.size() == 1 ? each() : tr(th(), each(columns, column -> th(column.heading()))),
        each(
            grouped(shown, m -> m.parts().row()).entrySet(),
            row ->
                tr(
                    th(row.getKey()),
                    each(columns, c -> td(entries(family, row.getValue(), c.values()))))),
        "lists");
  }

  private static DomContent entries(
      Family family, List<Member> members, Map<String, String> values) {
    return div(each(
            members.stream().filter(m -> values.containsKey(m.name())).toList(),
            m -> span(b(family.key(m)), span(values.get(m.name()))).withTitle(m.name())))
        .withClass("entries");
  }

  private static DomContent frame(DomContent heading, DomContent rows, String kind) {
    return div(table(thead(heading), tbody(rows)).withClass(kind)).withClass("table");
  }
}
