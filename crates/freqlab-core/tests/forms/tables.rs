use freqlab_core::format::{Model, Table, open};

use crate::{Folder, assert_like, outline, verdict, with};

const CELLS: &str = "\
Sites of the town

;Name;LAT;Lon;TRX;Co-cell;Allowed;Blocked;Fixed;Weight;Remarks
;Quay;50,8512;4,3512;2;3;62-70 75;64,66;70;2,5;by the river
;Mill;50,8623;4,3623;1;;;;;;
;Farm;50,8734;4,3734;1;;;;;;alone
;Total;;;4;;;;;;
";
const PAIRS: &str =
    "Adjacent,Source,Target,Co-channel,Separation\n0.1,Mill,Quay,0.5,\n,quay,Mill,0.25,1\n";

#[test]
fn every_column_of_the_tables_is_read_and_written() {
    let opened = Folder::with(&[("Cells.CSV", CELLS), ("pairs.csv", PAIRS)]).open().unwrap();
    assert_eq!(outline(&opened), "Quay*2 Mill*1 Farm*1 Quay-Mill:1");
    assert_eq!((&opened.warnings[..], opened.files.len()), (&[][..], 2));
    let network = opened.to_network().unwrap();
    let tables = Table::of_network(&network).unwrap().map(|table| table.to_text(","));
    assert_eq!(
        tables.concat(),
        "cell,demand,co-cell,allowed,blocked,fixed,weight,lon,lat\n\
         Quay,2,3,62-70 75,64 66,70,2.5,4.3512,50.8512\n\
         Mill,1,1,,,,1,4.3623,50.8623\n\
         Farm,1,1,,,,1,4.3734,50.8734\n\
         from,to,separation,co-channel,adjacent\n\
         Quay,Mill,1,0.75,0.1\n"
    );
    let again = Folder::with(&[("cells.csv", &tables[0]), ("pairs.csv", &tables[1])]).open();
    assert_eq!(again.unwrap().to_network().unwrap().fingerprint(), network.fingerprint());
}

#[test]
fn plain_tables_are_the_papers_model_and_keep_their_map() {
    let cells = "Id,Label,x,y,demand\n0,Quay,1.5,-2,2\n1,Mill,3,4,1\n";
    let opened =
        Folder::with(&[("nodes.csv", cells), ("edges.csv", "Source,Target\n1,0\n")]).open();
    let opened = opened.unwrap();
    assert!(matches!(opened.model, Model::Paper(_)));
    assert_eq!(outline(&opened), "0*2 1*1 0-1:1");
    assert_eq!(opened.to_network().unwrap().cell(0).position, Some((1.5, -2.0)));
}

#[test]
fn a_fault_in_the_tables_is_placed_in_its_own_file() {
    for (cells, expected) in [
        ("cell,demand\nQuay,1\nMil,1\n", "pairs.csv:2: `Mill` is not in"),
        ("cell,demand\nQuay,1\nMill,\n", "cells.csv:3: the demand of `Mill` is missing"),
        ("cell,demand\nQuay,1\nMill,1\nQuay,2\n", "cells.csv:4: `Quay` is also the cell on line 2"),
        ("cell,demand,fixed\nQuay,1,3 5\nMill,1,\n", "cells.csv:2: `Quay` has more fixed channels"),
        ("cell,demand,blocked\nQuay,1,9-3\nMill,1,\n", "cells.csv:2: the list of blocked"),
        ("cell,demand\nQuay,65536\nMill,1\n", "cells.csv:2: a demand of 65536 is over the limit"),
    ] {
        let folder = Folder::with(&[("cells.csv", cells), ("pairs.csv", "from,to\nQuay,Mill\n")]);
        let error = folder.open().unwrap_err().to_string();
        assert!(error.contains(expected), "{error}");
    }
}

#[test]
fn demands_come_from_a_second_file() {
    let matrix = "0 1 0\n1 0 1\n0 1 0\n";
    for (network, demands, expected) in [
        (matrix, "2 1 3\n", "1*2 2*1 3*3 1-2:1 2-3:1"),
        (matrix, "0\n2\n1\n3\n", "1*2 2*1 3*3 1-2:1 2-3:1"),
        (matrix, ",0\n0,2\n1,1\n2,3\n", "0*2 1*1 2*3 0-1:1 1-2:1"),
        (matrix, "site,TRX\na,2\nb,1\nc,3\n", "a*2 b*1 c*3 a-b:1 b-c:1"),
        ("p edge 2 1\ne 1 2\n", "demand\n2\n3\n", "1*2 2*3 1-2:1"),
        ("from,to\n0,1\n", "2.0\n1.0\n3.0\n", "0*2 1*1 2*3 0-1:1"),
        ("from,to\na,b\n", "c 3\nb 1\na 2\n", "c*3 b*1 a*2 b-a:1"),
        (",a,b\na,0,1\nb,1,0\n", "Zelle;Bedarf\nb;1\na;2\n", "a*2 b*1 a-b:1"),
        ("from,to\na,b\n", "2 1\n", "say whose demand each is"),
        (matrix, "2 1\n", "there are 2 demands for 3 cells"),
    ] {
        let folder = Folder::with(&[("network", network), ("demands", demands)]);
        let options = with(|options| options.demands = Some(folder.0.join("demands")));
        let opened = open(&folder.0.join("network"), &options);
        let found = opened.map_or_else(|error| error.to_string(), |opened| outline(&opened));
        assert!(found.contains(expected), "{demands:?}: {found}");
    }
}

#[test]
fn a_table_of_pairs_that_names_one_end_is_told_which_column_it_lacks() {
    for (text, missing) in [
        ("frm,to,separation,co-channel\na,b,1,3\nb,c,2,3\nc,d,2,3\n", "from"),
        ("from,too,co-channel,adjacent\na,b,1,3\na,c,2,3\n", "to"),
        // The first two columns would fit as the ends.
        ("target,spacing\na,1\nb,2\n", "from"),
        ("Cell,Interference\na,0.5\nb,0.25\n", "to"),
        ("source,remark\na,hill\nb,hill\n", "to"),
        ("separation,frm,to\n1,2,7\n2,3,8\n3,4,9\n2,9,5\n1,6,3\n", "from"),
    ] {
        let error = crate::parse(text).unwrap_err().to_string();
        assert!(error.contains(&format!("has no column `{missing}`")), "{error}");
    }
    let opened = crate::parse("frm,to,separation\na,b,1\nb,c,2\n").unwrap();
    assert_eq!(outline(&opened), "a*1 b*1 c*1 a-b:1 b-c:2");
    let error = crate::parse("frm,to,separation\na,b,1\nb,c,-1\n").unwrap_err().to_string();
    assert!(error.contains("-1") && !error.contains("has no column"), "{error}");
}

#[test]
fn a_folder_reads_its_other_pairs_and_warns_of_any_other_table() {
    let cells = ("cells.csv", "cell\na\nb\nc\n");
    let pairs = ("pairs.csv", "from,to,co-channel\na,b,1\n");
    let plain = "a*1 b*1 c*1 a-b:0";
    for (third, expected) in [
        (("Separations.tsv", "\tb\tc\nb\t0\t3\nc\t3\t0\n"), "a*1 b*1 c*1 a-b:0 b-c:3"),
        (("README.txt", "from,to\nb,c\n"), plain),
        (("edges.csv", pairs.1), "a*1 b*1 c*1 a-b:0 ! …edges.csv was not read…"),
        (("neighbors.csv", "from,to\nb,z\n"), "a*1 b*1 c*1 a-b:0 ! …neighbors.csv was not read…"),
        (("demands.csv", "a,2\nb,1\nc,1\n"), "a*1 b*1 c*1 a-b:0 ! …demands.csv was not read…"),
    ] {
        assert_like(&verdict(Folder::with(&[cells, pairs, third]).open()), expected);
    }
}

#[test]
fn a_column_of_cells_is_read_only_as_what_it_says() {
    for (cells, expected) in [
        ("cell,Traffic [Erlang]\na,9\n#b,4\n", "refused: …:1: …is no count of channels…`demand`"),
        ("cell,demand (Mbps)\na,9\n#b,4\n", "refused: …:1: …is no count of channels…"),
        ("cell,TRX (peak)\na,2\n#b,1\n", "a*2 #b*1 a-#b:1"),
        ("cell,Traffic (Erl),TRX\na,9,2\n#b,4,1\n", "a*2 #b*1 a-#b:1 ! …`Traffic (Erl)`…"),
        (
            "cell,blokked\na,\n#b,all but 4\n",
            "a*1 #b*1 a-#b:1 ! …:1: ignored the column `blokked`…",
        ),
        ("cell,allowed\na,3/9/2025\n#b,\n", "refused: …:2: …`a` is `3/9/2025`…a date…"),
        ("cell,fixed\na,45725\n#b,\n", "a*1 #b*1 a-#b:1 ! …:2: …`45725`. If that was a date…"),
        ("cell,blocked\na,\n#b,3/9/25\n", "a*1 #b*1 a-#b:1 ! …:3: …If that was a date…"),
        ("cell,blocked\na,#N/A\n#b,\n", "refused: …:2: …an error value…"),
        ("cell,blocked\na,\n#b,70/75\n", "a*1 #b*1 a-#b:1"),
    ] {
        let folder = Folder::with(&[("cells.csv", cells), ("pairs.csv", "from,to\na,#b\n")]);
        assert_like(&verdict(folder.open()), expected);
    }
}
