# Finds Java, the jars and Spark for the scripts that source this file, which first set $root.
# An unpacked archive has the jars in lib/. A clone builds them into target/launcher/.
# shellcheck disable=SC2034,SC2154

fail() {
  echo "kadapt: $1" >&2
  exit "${2:-1}"
}

java=${JAVA_HOME:+$JAVA_HOME/bin/}java
command -v "$java" >/dev/null || fail "cannot run '$java'. Install JDK 17 or later, or correct JAVA_HOME."

# Under an ASCII locale, as in cron and containers, Java cannot open a file with any other name.
case $(locale charmap 2>/dev/null) in
  ANSI_X3.4-1968 | "") export LC_ALL=C.UTF-8 ;;
esac

built=$root/target/launcher

in_clone() { [[ -f $root/pom.xml ]]; }

solver_only() { [[ -d $root/lib/solver ]]; }

# Whether the stamp $1 is younger than every source, and from this folder rather than a copy of it.
is_fresh() {
  [[ -f $1 && $(<"$1") == "$root" ]] &&
    [[ -z $(find "$root"/pom.xml "$root"/*/pom.xml "$root"/*/src/main -newer "$1" -print -quit) ]]
}

# Whether the libraries are still in the local Maven repository.
has_libraries() {
  local jar jars
  IFS=: read -ra jars <<<"$(<"$built/solver.classpath"):$(<"$built/spark.classpath")"
  for jar in "${jars[@]}"; do
    [[ -f $jar ]] || return 1
  done
}

# Replaces a file in one step, so that a run in progress keeps the old one.
publish() { cp "$1" "$built/$2.new" && mv -f "$built/$2.new" "$built/$2"; }

# ensure_built launcher|application: the second adds the jar for spark-submit.
ensure_built() {
  local stamp=$built/$1.stamp
  if is_fresh "$stamp" && has_libraries; then return; fi
  command -v mvn >/dev/null || fail "a clone needs Maven to build. Install it, or use the archive."
  mkdir -p "$built"
  (
    if command -v flock >/dev/null; then flock 9; fi
    if is_fresh "$stamp" && has_libraries; then exit; fi
    echo "kadapt: building, as on first use and after any change. Log: $built/build.log" >&2
    cd "$root" || exit
    # Dated before the build, so that an edit during it counts as a change.
    echo "$root" >"$stamp.new"
    # Maven would keep the classes of sources that have since moved, and compile against them.
    rm -rf ./*/target/classes
    status=0
    MAVEN_OPTS="-XX:TieredStopAtLevel=1 ${MAVEN_OPTS-}" mvn --batch-mode --no-transfer-progress \
      -Dquick -Dmaven.test.skip -DskipPackaging "-Plauncher,$1" package </dev/null >"$built/build.log" 2>&1 9>&- || status=$?
    # These classes skipped the linters. Without its records, the next build compiles them again.
    rm -rf ./*/target/maven-status/maven-compiler-plugin/compile
    if [[ $status != 0 ]]; then
      grep -F -m 12 '[ERROR]' "$built/build.log" >&2 || tail "$built/build.log" >&2
      fail "the build failed; $built/build.log has all of Maven's messages."
    fi

    for module in solver-core commands spark-jobs; do
      version=$(sed -n 's/^version=//p' "$module/target/maven-archiver/pom.properties")
      publish "$module/target/$module-$version.jar" "$module.jar"
    done
    for list in solver spark gurobi; do
      publish "spark-jobs/target/$list.classpath" "$list.classpath"
    done
    if [[ $1 == application ]]; then
      publish spark-jobs/target/kadapt.jar kadapt.jar
      link_spark
      cp -p "$stamp.new" "$built/launcher.stamp"
    fi
    mv -f "$stamp.new" "$stamp"
  ) 9>"$built/lock"
}

# Lays Spark's jars out as a SPARK_HOME. A cluster may be running from it, so links that hold stay.
link_spark() {
  local jar jars list
  list=$(<"$built/spark.classpath")
  mkdir -p "$built/spark/jars"
  for jar in "$built"/spark/jars/*; do
    [[ -f $jar && $list == *"/${jar##*/}"* ]] || rm -f "$jar"
  done
  IFS=: read -ra jars <<<"$list"
  for jar in "${jars[@]}"; do
    [[ -e $built/spark/jars/${jar##*/} ]] || ln -s "$jar" "$built/spark/jars/"
  done
}

# Sets $solver_classpath, and $spark_classpath with what the Spark commands need besides.
find_classpaths() {
  if in_clone; then
    ensure_built launcher
    solver_classpath=$built/spark-jobs.jar:$built/commands.jar:$built/solver-core.jar:$(<"$built/solver.classpath")
    spark_classpath=$(<"$built/spark.classpath")
  elif solver_only; then
    solver_classpath="$root/lib/solver/*"
  else
    solver_classpath=$root/lib/kadapt.jar
    spark_classpath="$root/lib/spark/jars/*"
    if [[ -n ${SPARK_HOME-} && ! -d $root/lib/spark ]]; then spark_classpath="$SPARK_HOME/jars/*"; fi
  fi
}

# Sets $class_archive to the solver's classes in the form that Java loads soonest, if the user's cache
# has or can take them. An empty file there marks an attempt, which is repeated after an hour.
find_class_archive() {
  local folder=${KADAPT_CACHE:-${XDG_CACHE_HOME:-${HOME:+$HOME/.cache}}/kadapt}/classes jars state file
  class_archive=''
  [[ ${KADAPT_CACHE-} != off && $folder != /kadapt/classes ]] || return 0
  [[ -d $folder ]] || (umask 077 && mkdir -p "$folder") 2>/dev/null || return 0
  [[ -O $folder && -w $folder && $(ls -ldL "$folder") == d????-??-* ]] || return 0
  IFS=: read -ra jars <<<"$solver_classpath"
  if solver_only; then jars=("$root"/lib/solver/*); fi
  state=$(LC_ALL=C TZ=UTC ls -inL "$(command -v "$java")" "${jars[@]}" | cksum)
  file=$(cksum <<<"$root $java")
  file=$folder/${file%% *}-${state%% *}.jsa
  if [[ ! -e $file ]] && ! in_clone; then
    # Left to the second run, since a container that runs once would only lose time by it.
    touch -t 200001010000 "$file" 2>/dev/null || true
  elif [[ ! -s $file && (! -e $file || -n $(find "$file" -mmin +60)) ]] && touch "$file" 2>/dev/null; then
    "$java" -cp "$solver_classpath" io.kadapt.internal.cli.ClassArchive "$file" </dev/null &>/dev/null || true
  fi
  if [[ -s $file && -O $file ]]; then class_archive=$file; fi
}

# Sets $gurobi_jar to the copy that the user named, if any. Gurobi is never part of this product.
find_gurobi() {
  gurobi_jar=${KADAPT_GUROBI_JAR-}
  if [[ -n $gurobi_jar ]]; then
    [[ -f $gurobi_jar ]] || fail "KADAPT_GUROBI_JAR names '$gurobi_jar', which is not a file." 2
  elif [[ -n ${GUROBI_HOME-} && -f $GUROBI_HOME/lib/gurobi.jar ]]; then
    gurobi_jar=$GUROBI_HOME/lib/gurobi.jar
    export LD_LIBRARY_PATH=${LD_LIBRARY_PATH:+$LD_LIBRARY_PATH:}$GUROBI_HOME/lib
  fi
}

# Adds Hadoop's setting $1 to $settings. Its value $2 may be a secret, and anyone can read a command
# line, so the setting only refers to a variable.
add_by_environment() {
  export "KADAPT_SETTING_${#settings[@]}=$2"
  settings+=("$1=\${env.KADAPT_SETTING_${#settings[@]}}")
}

has_secret_options() {
  [[ ${JAVA_OPTS-} =~ ([Ss]ecret|SECRET|[Pp]ass|PASS|[Tt]oken|TOKEN|[Kk]ey|KEY|[Cc]redential)[^[:space:]=]*= ]]
}

# Sets $user_options from JAVA_OPTS. If one may be a secret, the next Java reads them from a pipe.
find_user_options() {
  read -rd '' -a user_options <<<"${JAVA_OPTS-}" || true
  has_secret_options || return 0
  user_options=("${user_options[@]//\\/\\\\}")
  exec 8< <(printf '"%s"\n' "${user_options[@]//\"/\\\"}")
  user_options=(@/dev/fd/8)
}

# From the folder KADAPT_CONNECTORS, sets $connector_jars, and adds to Spark's $settings.
# $storage_classpath adds those jars and Hadoop's configuration to a class path.
find_storage() {
  local folder=${KADAPT_CONNECTORS-} jar line
  connector_jars=()
  storage_classpath=${HADOOP_CONF_DIR:+:$HADOOP_CONF_DIR}
  [[ -n $folder ]] || return 0
  [[ -d $folder ]] || fail "KADAPT_CONNECTORS names '$folder', which is not a folder." 2
  folder=$(CDPATH='' cd "$folder" && pwd)
  for jar in "$folder"/*.jar; do
    if [[ -f $jar ]]; then connector_jars+=("$jar") && storage_classpath+=:$jar; fi
  done
  [[ -f $folder/hadoop.properties ]] || return 0
  while read -r line || [[ -n $line ]]; do
    line=${line#$'\xef\xbb\xbf'}
    line=${line%$'\r'}
    if [[ $line =~ ^([^#=[:space:]]+)[[:space:]]*=[[:space:]]*(.*)$ ]]; then
      add_by_environment "spark.hadoop.${BASH_REMATCH[1]}" "${BASH_REMATCH[2]}"
    elif [[ -n $line && $line != \#* ]]; then
      fail "$folder/hadoop.properties has a line that is neither NAME=VALUE nor a comment." 2
    fi
  done <"$folder/hadoop.properties"
}

# Sets $application_jar, and SPARK_HOME unless the user has a Spark installation.
find_spark() {
  local lib=$root/lib
  if [[ -n ${SPARK_HOME-} && ! -d $SPARK_HOME/jars ]]; then
    fail "SPARK_HOME is '$SPARK_HOME', which holds no jars folder. Correct it or unset it." 2
  fi
  if in_clone; then
    ensure_built application
    lib=$built
  fi
  application_jar=$lib/kadapt.jar
  export SPARK_HOME=${SPARK_HOME:-$lib/spark} SPARK_SCALA_VERSION=2.13
}

# Becomes the Spark program whose class is $1. The bundled Spark has no scripts, so this asks its
# launcher for the Java command: a NUL and a line end, then the words.
exec_spark_class() {
  if [[ -x $SPARK_HOME/bin/spark-class ]]; then exec "$SPARK_HOME/bin/spark-class" "$@"; fi
  local list
  list=$(mktemp)
  "$java" -Xmx128m -XX:TieredStopAtLevel=1 -cp "$SPARK_HOME/jars/*" org.apache.spark.launcher.Main "$@" >"$list" || true
  read_words "$list"
  [[ ${#words[@]} -gt 2 ]] || fail "Spark's launcher failed; its messages are above."
  words[1]=${words[1]#$'\n'}
  exec "${words[@]:1}"
}

# Sets $words from the temporary file $1, in which each ends in NUL, and deletes the file.
read_words() {
  local word
  words=()
  while IFS= read -rd '' word; do words+=("$word"); done <"$1"
  rm -f "$1"
}
