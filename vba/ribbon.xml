<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<customUI xmlns="http://schemas.microsoft.com/office/2009/07/customui" onLoad="XlsolverRibbonLoaded">
  <ribbon>
    <tabs>
      <tab id="xlsolverTab" label="xlsolver">
        <group id="xlsolverWorkbook" label="Workbook">
          <menu id="xlsolverNew" label="New" size="large" imageMso="FileNew">
            <button id="xlsolverNewStarter" label="Starter" tag="new starter" onAction="XlsolverRibbonNew"/>
            <button id="xlsolverNewBlank" label="Blank tables" tag="new blank" onAction="XlsolverRibbonNew"/>
            <button id="xlsolverNewBusiness" label="Small business example" tag="new business" onAction="XlsolverRibbonNew"/>
            <button id="xlsolverNewPaper" label="The paper's example" tag="new paper" onAction="XlsolverRibbonNew"/>
          </menu>
          <button id="xlsolverImport" label="Import" size="large" imageMso="GetExternalDataFromText" tag="import" onAction="XlsolverRibbonRun"
                  supertip="Bring in price lists or other tables, from CSV files or other workbooks."/>
          <button id="xlsolverMatch" label="Match" size="large" imageMso="HyperlinkInsert" tag="match" onAction="XlsolverRibbonRun"
                  supertip="Suggest which of your products each line of a supplier's list is, for you to confirm."/>
          <button id="xlsolverForecast" label="Forecast" size="large" imageMso="ChartTypeLineInsertGallery" tag="forecast" onAction="XlsolverRibbonRun"
                  supertip="Show the demand that your history and recipes give, without solving."/>
          <button id="xlsolverAddTable" label="Add table" size="large" imageMso="TableInsertExcel" tag="add table" onAction="XlsolverRibbonRun"
                  supertip="Add an empty table that this workbook does not have yet."/>
        </group>
        <group id="xlsolverPlan" label="Plan">
          <button id="xlsolverCheck" label="Check" size="large" imageMso="Spelling" tag="check" onAction="XlsolverRibbonRun"
                  supertip="Read the tables and list any problems and questions, without solving."/>
          <button id="xlsolverAccept" label="Accept" size="large" imageMso="Spelling" tag="accept" onAction="XlsolverRibbonRun"
                  supertip="Confirm all that is assumed on the sheet Questions."/>
          <button id="xlsolverSolve" label="Solve" size="large" imageMso="MacroPlay" tag="solve" onAction="XlsolverRibbonRun"
                  supertip="Find the cheapest plan and write it into this workbook. You can work on meanwhile."/>
          <button id="xlsolverAfresh" label="Solve afresh" size="large" imageMso="Repeat" tag="afresh" onAction="XlsolverRibbonRun"
                  supertip="Solve with no regard to the plan in this workbook. Solve keeps its orders unless a change clearly pays."/>
          <button id="xlsolverStop" label="Stop" size="large" imageMso="RefreshCancel" onAction="XlsolverRibbonStop"
                  supertip="End the search and keep the best plan so far."/>
        </group>
        <group id="xlsolverAnalyses" label="Analyse">
          <button id="xlsolverRecourse" label="Plan for risk" size="large" imageMso="ChartTypeColumnInsertGallery" tag="recourse" onAction="XlsolverRibbonRun"
                  supertip="Solve for the whole spread of demand and rates, not for their means, and show the risk that is left."/>
          <button id="xlsolverAdaptive" label="Plan to adapt" size="large" imageMso="ChartTypeLineInsertGallery" tag="adaptive" onAction="XlsolverRibbonRun"
                  supertip="Fix suppliers and delivery periods now, and set each later quantity when you order it, up to a level."/>
          <button id="xlsolverOwnPlan" label="Price my plan" size="large" imageMso="AccountingFormat" tag="price" onAction="XlsolverRibbonRun"
                  supertip="Price the orders in the OwnPlan table beside the best plan."/>
          <button id="xlsolverReplay" label="Replay" size="large" imageMso="Repeat" tag="replay" onAction="XlsolverRibbonRun"
                  supertip="Solve, then show what the plan costs in each scenario of actual demands and rates."/>
          <button id="xlsolverWhatIf" label="What if" size="large" imageMso="WhatIfAnalysisMenu" tag="what-if" onAction="XlsolverRibbonRun"
                  supertip="Solve each variation in WhatIf and Rules, or a tender's usual ones, and show them side by side."/>
        </group>
        <group id="xlsolverTender" label="Tender">
          <button id="xlsolverAward" label="Award" size="large" imageMso="MacroPlay" tag="award" onAction="XlsolverRibbonRun"
                  supertip="Solve, and show for each line who wins, what it saves and why the lowest bid lost, with one page that sums it up."/>
          <button id="xlsolverNextRound" label="Next round" size="large" imageMso="Repeat" tag="next round" onAction="XlsolverRibbonRun"
                  supertip="Make a file for each bidder, with only its own lines and a column for new prices, in a new folder beside this workbook."/>
        </group>
        <group id="xlsolverCycle" label="Order">
          <button id="xlsolverOrders" label="Purchase orders" size="large" imageMso="FilePrintPreview" tag="orders" onAction="XlsolverRibbonRun"
                  supertip="Make an order for each supplier for one period of the last plan, in a new folder beside this workbook."/>
          <button id="xlsolverSites" label="All sites" size="large" imageMso="OutlineGroup" tag="sites" onAction="XlsolverRibbonRun"
                  supertip="Plan each site by itself, and make the purchase orders of them all, in a new folder beside this workbook."/>
          <button id="xlsolverRoll" label="Next period" size="large" imageMso="ReviewNextComment" tag="roll" onAction="XlsolverRibbonRun"
                  supertip="Make a new workbook that starts one period later, with this period's orders placed. This one stays as it is."/>
        </group>
      </tab>
    </tabs>
  </ribbon>
</customUI>
