package io.kadapt.internal.store;

import static org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName.BINARY;
import static org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName.DOUBLE;
import static org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName.INT32;
import static org.apache.parquet.schema.PrimitiveType.PrimitiveTypeName.INT64;

import io.kadapt.internal.learn.Example;
import java.io.IOException;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.apache.parquet.ParquetReadOptions;
import org.apache.parquet.column.page.PageReadStore;
import org.apache.parquet.conf.PlainParquetConfiguration;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.example.data.simple.convert.GroupRecordConverter;
import org.apache.parquet.hadoop.ParquetFileReader;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;
import org.apache.parquet.io.ColumnIOFactory;
import org.apache.parquet.io.RecordReader;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.Types;
import org.jspecify.annotations.Nullable;

/**
 * The rows of one instance as a Parquet file with these columns. Spark's own writer is no use here:
 * it commits a whole job at once, by renaming folders.
 */
public record ExampleFile(List<String> features, String label) implements Serializable {
  /** The keys of the file's metadata that hold L and R. */
  private static final String LEVEL = "kadapt.level";

  private static final String DIVES = "kadapt.divesPerNode";

  /** The rows, with the dives behind them if they have the paper's labels. */
  public record Content(List<Example> rows, DatasetManifest.@Nullable Dives dives) {}

  public byte[] toBytes(String instance, long seed, int k, Content content) {
    DatasetManifest.Dives dives = content.dives();
    MessageType schema = schema();
    MemoryFile.Output file = new MemoryFile.Output();
    try (ParquetWriter<Group> writer =
        ExampleParquetWriter.builder(file)
            .withConf(new PlainParquetConfiguration())
            .withType(schema)
            .withExtraMetaData(
                dives == null
                    ? Map.of()
                    : new TreeMap<>(Map.of(LEVEL, "" + dives.level(), DIVES, "" + dives.perNode())))
            .withCompressionCodec(CompressionCodecName.SNAPPY)
            .build()) {
      for (Example example : content.rows()) {
        Group row = new SimpleGroup(schema);
        row.append("instance", instance).append("seed", seed).append("k", k);
        row.append("node", example.group()).append("level", example.level());
        row.append("subset", example.subset()).append(label, example.label());
        for (int f = 0; f < features.size(); f++) {
          row.append(features.get(f), example.features()[f]);
        }
        writer.write(row);
      }
    } catch (IOException e) {
      throw new IllegalStateException(e);
    }
    return file.bytes();
  }

  /** The rows in their stored order. The file may hold further features. */
  public List<Example> read(Location file) {
    return content(file).rows();
  }

  public Content content(Location file) {
    byte[] bytes = file.read();
    ParquetReadOptions options =
        ParquetReadOptions.builder(new PlainParquetConfiguration())
            .usePageChecksumVerification(true)
            .build();
    try (ParquetFileReader reader = ParquetFileReader.open(new MemoryFile.Input(bytes), options)) {
      MessageType schema = reader.getFileMetaData().getSchema();
      int[] columns = features.stream().mapToInt(schema::getFieldIndex).toArray();
      List<Example> examples = new ArrayList<>();
      for (PageReadStore pages; (pages = reader.readNextRowGroup()) != null; ) {
        RecordReader<Group> rows =
            new ColumnIOFactory()
                .getColumnIO(schema)
                .getRecordReader(pages, new GroupRecordConverter(schema));
        for (long r = 0; r < pages.getRowCount(); r++) {
          examples.add(example(rows.read(), columns));
        }
      }
      Map<String, String> notes = reader.getFileMetaData().getKeyValueMetaData();
      String level = notes.get(LEVEL);
      String dives = notes.get(DIVES);
      return new Content(
          examples,
          level == null || dives == null
              ? null
              : new DatasetManifest.Dives(Integer.parseInt(level), Double.parseDouble(dives)));
    } catch (IOException | RuntimeException e) {
      throw new IllegalStateException(file + " is damaged: " + e.getMessage(), e);
    }
  }

  private Example example(Group row, int[] columns) {
    double[] values = new double[columns.length];
    for (int f = 0; f < columns.length; f++) {
      values[f] = row.getDouble(columns[f], 0);
    }
    return new Example(
        row.getInteger("node", 0),
        row.getInteger("level", 0),
        row.getInteger("subset", 0),
        values,
        row.getDouble(label, 0));
  }

  private MessageType schema() {
    Types.MessageTypeBuilder schema = Types.buildMessage();
    schema.required(BINARY).as(LogicalTypeAnnotation.stringType()).named("instance");
    schema.required(INT64).named("seed");
    List.of("k", "node", "level", "subset").forEach(name -> schema.required(INT32).named(name));
    features.forEach(name -> schema.required(DOUBLE).named(name));
    schema.required(DOUBLE).named(label);
    return schema.named("example");
  }
}
