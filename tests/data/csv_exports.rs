//! Tables as tuning and benchmark tools export them, where the settings need not come first.

use serde_json::json;

use crate::support::{Run, Scratch};

/// Searches a table in which `N` stands for the setting, `V` for ten times that, `E` for an error
/// that grows with it, and `I` for the row's number. The rows are not in the setting's order.
fn search(header: &str, row: &str, query: &str) -> Run {
    let line = |(i, n): (usize, u32)| {
        let fields = row.split(',').map(|field| match field {
            "I" => i.to_string(),
            "N" => n.to_string(),
            "V" => (10 * n).to_string(),
            "E" => format!("0.{n:02}1"),
            other => other.into(),
        });
        fields.collect::<Vec<_>>().join(",") + "\n"
    };
    let rows: String = [16, 1, 8, 2, 4].into_iter().enumerate().map(line).collect();
    let scratch = Scratch::new();
    scratch.write("t.csv", format!("{header}\n{rows}"));
    scratch.run(&format!("frontier --json --file t.csv {query}"))
}

#[test]
fn the_settings_that_a_tool_marks_are_the_axes() {
    for (header, row, axis, result) in [
        ("number,value,params_n,state", "I,V,N,COMPLETE", "params_n", "value"),
        (",number,value,duration,params_n,state", "I,I,V,E,N,COMPLETE", "params_n", "value"),
        ("STATE,PARAMS_N,VALUE,NUMBER", "COMPLETE,N,V,I", "PARAMS_N", "VALUE"),
        ("Score,Error,Unit,Param: n", "V,E,ms/op,N", "Param: n", "Score"),
        ("Benchmark,Threads,Score,Error,Unit,Param: n", "b,1,V,E,ms/op,N", "Param: n", "Score"),
        ("command,mean,stddev,parameter_n", "sleep,V,E,N", "parameter_n", "mean"),
        ("mean_fit_time,param_n,mean_test_score,rank", "E,N,V,I", "param_n", "mean_test_score"),
    ] {
        let named = [format!("--require {result}<=45"), format!("--column {result} --at-most 45")];
        for query in named.iter().map(String::as_str).chain(["--at-most 45"]) {
            let found = search(header, row, query).exits(0).omits("warning").json();
            assert_eq!(found["passing_edge"][0]["at"], json!({axis: 4}), "{header} {query}");
        }
    }
    search("run_id,metrics.a,params.n", "I,V,N", "--at-most 45").is_refused("--column");
}

#[test]
fn a_counter_or_a_result_is_not_taken_for_the_axis() {
    for (header, row) in [("trial,n,v", "I,N,V"), ("id,v,n", "I,V,N"), ("v,error,n", "V,E,N")] {
        for query in ["--require v<=45", "--column v --at-most 45", "--at-most 45"] {
            search(header, row, query).is_refused("--axis-columns");
        }
        let found = search(header, row, "--require v<=45 --axis-columns n").exits(0).json();
        assert_eq!(found["passing_edge"][0]["at"], json!({"n": 4}));
    }
}
