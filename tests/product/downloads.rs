//! Publishers' files as they serve them. Each expected value was read off the file itself.

use crate::support::{data, refused, run};

#[test]
#[ignore = "needs the downloads in SPREADLAB_DATA"]
fn every_download_is_read_as_it_is() {
    let cases = [
        (
            "boe_GLC_Nominal_daily_current_month.xlsx",
            r#"sheet: "4. spot curve""#,
            "2026-05-05",
            "18m",
            0.04380021233384849,
            80,
        ),
        (
            "boe_GLC_Nominal_daily_current_month.xlsx",
            r#"sheet: "3. spot, short end""#,
            "2026-05-01",
            "5y",
            0.0444015649,
            60,
        ),
        ("bundesbank_BBK01.WZ9808.csv", "", "2018-04-01", "BBK01.WZ9808", -0.0066, 1),
        ("diebold_li_FBFitted.txt", r#"maturity_unit: "months""#, "1970-01-30", "1m", 0.07734, 18),
        ("ecb_data_portal_10Y.csv", "", "2004-09-06", "10y", 0.0420922, 1),
        ("fed_H15_download.csv", "", "1962-01-02", "20y", 0.0407, 11),
        ("fed_H15_excel_resaved.csv", "", "2018-05-17", "1m", 0.017, 11),
        ("feds200628_head.csv", "", "1961-06-30", "SVENF01", 0.033399, 99),
        ("fred_DAAA_new.csv", "", "1984-01-03", "DAAA", 0.1257, 1),
        ("fred_DBAA_new.csv", "", "2025-12-04", "DBAA", 0.0587, 1),
        ("fred_DBAA_old.csv", "", "2020-10-01", "DBAA", 0.0343, 1),
        ("fred_DGS10_old.csv", "", "1962-01-02", "DGS10", 0.0406, 1),
        ("fred_GDP_new.csv", "", "1990-01-01", "GDP", 5872.701, 1),
        ("japan_mof_jgbcme_all.csv", "", "2024-03-29", "40y", 0.01939, 15),
        ("rba_f02dhist.xls", "", "2024-05-15", "AG_10y", 0.04314, 8),
        ("treasury_daily_par_b.csv", "", "2023-01-03", "4m", 0.047, 13),
        ("treasury_par_yield_archive_1990_2024.csv", "", "1990-01-02", "30y", 0.08, 13),
    ];
    for (file, options, date, column, value, columns) in cases {
        run(&format!(
            r#"let p = read_panel({}, #{{ {options} }});
            assert_close([p.value("{date}", "{column}"), p.columns.len()], [{value}, {columns}], 1e-10);"#,
            data(&format!("downloads/{file}"))
        ));
    }
    refused(
        &format!("read_panel({})", data("downloads/boe_GLC_Nominal_daily_current_month.xlsx")),
        "sheet",
    );
    refused(&format!("read_panel({})", data("downloads/diebold_li_FBFitted.txt")), "maturity_unit");
    refused(&format!("read_panel({})", data("downloads/uk_gilt_prices_2012.txt")), "read_panel");
}

#[test]
#[ignore = "needs the Treasury curves in SPREADLAB_DATA"]
fn svensson_yields_and_resampling_give_the_published_curves() {
    run(&format!(
        r#"let gap = |a, b| (a - b).abs().summary().column("max").reduce(|x, y| max(x, y ?? 0), 0);
        let fed = read_panel({});
        assert(gap.call(fed.svensson_yields([1, 4, 7]), fed) < 0.51e-6);
        let daily = read_panel({});
        assert(gap.call(read_panel({}).svensson_yields(daily.maturities), daily) < 1e-8);
        let weekly = read_panel({}); let ours = daily.resample("weekly").between(weekly.dates[0], weekly.dates[-1]);
        assert(ours.dates == weekly.dates && gap.call(ours, weekly) == 0);
        assert(gap.call(daily.resample("monthly", #{{ method: "mean" }}), read_panel({})) < 0.51e-6);"#,
        data("downloads/feds200628_head.csv"),
        data("clean/treasury_zero_daily.csv"),
        data("clean/treasury_svensson_daily.csv"),
        data("clean/treasury_zero_weekly.csv"),
        data("clean/treasury_zero_monthly_mean.csv"),
    ));
}
