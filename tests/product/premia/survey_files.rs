//! Made-up forecasts in the Philadelphia Fed's layout.

use crate::support::{Folder, refused, run};

const BILLS: &str = "YEAR,QUARTER,TBILL1,TBILL2,TBILL3,TBILL4,TBILL5,TBILL6,TBILLA,TBILLB
1981,2,#N/A,#N/A,#N/A,#N/A,#N/A,#N/A,#N/A,#N/A
1981,3,14.9,15.1,14.2,13.8,13.1,12.7,14.7,13.0
1981,4,15.0,12.1,11.2,11.3,#N/A,12.2,14.1,11.6
";

#[test]
fn quarters_ahead_become_horizons_on_the_date_of_the_survey() {
    let folder = Folder::new();
    let path = folder.write("bills.csv", BILLS);
    run(&format!(
        "let survey = read_survey({path});
        assert(survey.dates == [\"1981-08-15\", \"1981-11-15\"]);
        assert(survey.maturities == [0.25, 0.5, 0.75, 1]);
        assert_close(survey.column(\"6m\"), [0.138, 0.113], 1e-15);
        assert_close(survey.column(\"TBILL6\"), [0.127, 0.122], 1e-15);
        assert(survey.reading.left_out.rows == 4);"
    ));
}

#[test]
fn several_variables_need_a_choice() {
    let folder = Folder::new();
    let text = "Year;Quarter;bill10;CPI5YR;CPI3\n1992;1;5,2;3,5;3,1\n1992;2;;3,4;3,0\n1993;1;4,1;3,3;2,9\n";
    let path = folder.write("several.csv", text);
    refused(&format!("read_survey({path})"), "BILL10, CPI, CPI5YR; choose one");
    refused(&format!("read_survey({path}, #{{ series: \"BILL1\" }})"), "BILL10");
    run(&format!(
        "let survey = read_survey({path}, #{{ series: \"BILL10\" }});
        assert(survey.dates == [\"1992-02-15\", \"1993-02-15\"]);
        assert_close(survey.column(\"10y\"), [0.052, 0.041], 1e-15);
        assert(read_survey({path}, #{{ series: \"cpi5yr\" }}).maturities == [5]);"
    ));
}

#[test]
fn years_and_quarters_may_have_a_spreadsheets_decimals() {
    let folder = Folder::new();
    let text = "YEAR,QUARTER,CPIF5\n2005.0000,3.0000,2.5000\n2005.0000,4.0000,2.4000\n";
    let path = folder.write("formatted.csv", text);
    run(&format!(
        "assert(read_panel({path}).dates == [\"2005-07-01\", \"2005-10-01\"]);
        assert_close(read_survey({path}).column(\"10y\"), [0.025, 0.024], 1e-15);"
    ));
}

#[test]
fn other_layouts_are_refused() {
    let folder = Folder::new();
    for (text, cause) in [
        ("YEAR,QUARTER,ID,TBILL3\n2020,1,7,1.5\n2020,1,9,1.4\n2020,2,7,0.1\n", "each forecaster"),
        ("date,TBILL3\n2020-02-14,1.5\n2020-05-15,0.1\n", "must be quarters"),
        ("YEAR,QUARTER,rate\n2020,1,1.5\n2020,2,0.1\n", "such as TBILL3"),
    ] {
        refused(&format!("read_survey({})", folder.write("other.csv", text)), cause);
    }
}
